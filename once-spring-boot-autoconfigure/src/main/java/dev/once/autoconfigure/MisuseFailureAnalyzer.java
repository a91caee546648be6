package dev.once.autoconfigure;

import dev.once.core.support.MisuseException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Shows the report of misuse in place of a stack trace. */
final class MisuseFailureAnalyzer extends AbstractFailureAnalyzer<MisuseException> {

    @Override
    protected FailureAnalysis analyze(Throwable rootFailure, MisuseException cause) {
        return new FailureAnalysis(cause.getMessage(), "Correct each of these as its line says.", cause);
    }
}
