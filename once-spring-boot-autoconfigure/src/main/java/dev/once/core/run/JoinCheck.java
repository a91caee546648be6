package dev.once.core.run;

import dev.once.core.dependency.Restriction;
import dev.once.core.dependency.Usage;

/** Whether a run answers a caller who joined it. That shows only at the run's end, when all that it used is known. */
enum JoinCheck {
    ADMITTED,
    /** The result is for other values or is outdated, so the caller tries again. */
    RETRY,
    /** The result is of a kind that no waiter gets. The caller runs alone, or all would wait for one another in turn. */
    RETRY_ALONE;

    static JoinCheck of(Run run, Outcome outcome, Lookup joiner) {
        Lookup runner = run.lookup();
        Usage used = run.dependencies().usage();
        if (outcome.kind() == Outcome.Kind.ABANDONED && !used.restrictions().contains(Restriction.UNSHAREABLE_RESULT)) {
            return RETRY;
        }
        // A stream is checked again at each element.
        boolean known = outcome.kind() == Outcome.Kind.STREAMING || Audience.isKnown(runner.cachedMethod(), used);
        if (!known || !Audience.of(runner, used).reaches(runner, joiner)) {
            return RETRY_ALONE;
        }
        return Audience.suits(runner, joiner, used.inputs()) && !run.isOutdatedAt(joiner.entered()) ? ADMITTED : RETRY;
    }
}
