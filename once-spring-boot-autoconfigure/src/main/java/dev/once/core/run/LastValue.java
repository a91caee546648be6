package dev.once.core.run;

import dev.once.core.store.Entry;
import dev.once.core.store.TimedEntry;
import dev.once.core.support.Failures;
import org.jspecify.annotations.Nullable;

/** Lets the last stored value answer in place of a failure where the method allows that, and logs the failures that no caller sees. */
final class LastValue {
    private LastValue() {}

    /** Delays the next run, and returns the last value if that may answer for a body that threw. If the exception is an answer, that value goes. */
    static @Nullable Outcome forException(ResultWriter writer, Throwable failure) {
        Lookup lookup = writer.lookup();
        if (Failures.isAnswer(failure) && !lookup.isCheck()) {
            writer.removeOld();
            return null;
        }
        Outcome substitute = backOff(lookup, Failures.mayBeMasked(failure));
        if (substitute != null || lookup.isBackground()) {
            // The class and where it was thrown, since its message may quote an argument.
            String origin = lookup.cachedMethod()
                    .services()
                    .listener()
                    .callers()
                    .originOf(failure)
                    .map(frame -> " at " + frame)
                    .orElse("");
            log(lookup, failure.getClass().getName() + origin);
        }
        return substitute;
    }

    /** The same for a body that returned its failure. Only an error response may be replaced. */
    static @Nullable Outcome forFailedResult(Lookup lookup, boolean errorResponse) {
        Outcome substitute = backOff(lookup, errorResponse);
        if (errorResponse && (substitute != null || lookup.isBackground())) {
            log(lookup, "an error response");
        }
        return substitute;
    }

    private static @Nullable Outcome backOff(Lookup lookup, boolean maskable) {
        if (lookup.isCheck()
                || lookup.cachedMethod().policy().isDryRun()
                || !(lookup.entry() instanceof TimedEntry last)) {
            return null;
        }
        last.backOff(maskable);
        if (maskable && last == lookup.refreshed() && !last.isExpired()) {
            return Outcome.stored(Outcome.Kind.STORED, last);
        }
        return maskable && lookup.cachedMethod().policy().staleOnError() != null && last.age() != Entry.Age.DEAD
                ? Outcome.stored(Outcome.Kind.STALE, last)
                : null;
    }

    private static void log(Lookup lookup, String failure) {
        String text = lookup.refreshed() != null
                ? "failed to refresh with " + failure + " and keeps its value"
                : "failed with " + failure + " and answers with its last value";
        lookup.cachedMethod()
                .group()
                .warnings()
                .limited("failure", lookup.cachedMethod().now(), text + ". The meter once.loads counts every failure");
    }
}
