package dev.once.core.run;

import dev.once.core.dependency.Dependencies;
import dev.once.core.dependency.VaryBy;
import dev.once.core.flush.TransactionUse;
import dev.once.core.label.ResultInputs;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Decides whether a run may answer a caller who joined it. Only the run's end shows all that it was made from. */
final class JoinCheck {

    private JoinCheck() {}

    /** Whether the run may answer. If not, the caller's look-up is ready for another try. */
    static boolean admits(Run run, Outcome outcome, Lookup joiner) {
        if (outcome.kind() == Outcome.Kind.ABANDONED || run.isUnshareable()) {
            joiner.retry(run.isUnshareable());
            return false;
        }
        Dependencies used = run.dependencies();
        CachedMethod.Kind kind = run.cachedMethod().kind();
        // Read first: once it is settled, the sources are complete.
        boolean known = used.isSettled()
                || outcome.kind() == Outcome.Kind.STREAMING
                || kind == CachedMethod.Kind.VOID
                || kind == CachedMethod.Kind.FUNCTION;
        ResultInputs inputs = used.inputs();
        VaryBy varyBy = run.cachedMethod().varyBy();
        boolean shareable =
                varyBy.learn(inputs) && known && !varyBy.isBoundToRequest(inputs) && isInSameTransactions(run, joiner);
        boolean admitted = shareable
                && varyBy.undeclared(inputs).stream()
                        .allMatch(name -> isSame(
                                run.lookup().caller().value(name),
                                joiner.caller().value(name)))
                && !run.isOutdatedAt(joiner.entered())
                && (joiner.isIsolated() || !joiner.hides(inputs));
        if (!admitted) {
            // Otherwise the callers of a result that is never shared would wait for one another in turn.
            joiner.retry(!shareable);
        }
        return admitted;
    }

    private static boolean isInSameTransactions(Run run, Lookup joiner) {
        return run.cachedMethod().kind() == CachedMethod.Kind.FUNCTION
                || run.lookup().confinement(run.dependencies()).stream()
                        .allMatch(use -> use.isValidIn(joiner.transaction()) || isMerelyOutdated(run, use));
    }

    /** A read-only transaction's run that a flush overtook still answers those who called before that flush. */
    private static boolean isMerelyOutdated(Run run, TransactionUse use) {
        return use.transaction().isClean()
                && use.transaction() == run.lookup().transaction()
                && run.lookup().followsTransactionRules()
                && !run.lookup().isIsolated();
    }

    private static boolean isSame(@Nullable Object value, @Nullable Object other) {
        return value != null && Objects.deepEquals(value, other);
    }
}
