package dev.once.core.run;

import dev.once.core.label.FlushClock;
import dev.once.core.store.Entry;
import dev.once.core.store.TimedEntry;
import dev.once.core.store.Verifications;
import dev.once.core.structure.Comparison;
import dev.once.core.structure.FreshResultRules;
import dev.once.core.structure.Noise;
import dev.once.core.structure.StructuralComparer;
import dev.once.core.support.Failures;
import dev.once.core.support.Types;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One checked hit. It runs the body as a miss would, but stores nothing, and compares the two results. If they differ it
 * runs the body once more, to see what differs between any two runs. Its caller drives it, blocking or not.
 *
 * <p>Hits inside that second run are not checked. So nested checks do not double the runs at each level, and whatever a
 * checked inner hit changed in the first run shows as noise.
 */
final class HitCheck {

    private static final String ROOT = "the result";

    private final Lookup lookup;
    private final HitVerifier verifier;
    private final Verifications counts;

    /** {@code null} in a dry run, for a caller who would have waited for another's run. */
    private final @Nullable Entry cached;

    private final Instant began = Instant.now();
    private Instant ended = began;
    private @Nullable Run firstRun;
    private @Nullable Outcome fresh;

    private HitCheck(Lookup lookup, @Nullable Entry cached) {
        this.lookup = lookup.forCheck();
        this.verifier = Objects.requireNonNull(lookup.cachedMethod().verifier());
        this.counts = lookup.cachedMethod().group().stats().verifications;
        this.cached = cached;
    }

    /** The check of a call that this entry would answer, or {@code null} if it is not checked. */
    static @Nullable HitCheck of(Lookup lookup, @Nullable Entry cached) {
        boolean due = cached == null
                ? lookup.cachedMethod().policy().isDryRun()
                : lookup.nesting() != Lookup.Nesting.IN_SECOND_RUN && !Types.isResource(cached.value());
        return lookup.isSampled() && due ? new HitCheck(lookup, cached) : null;
    }

    /** The check of a call whose own run has ended with a stored value, if that came from Redis. */
    static @Nullable HitCheck ofFetched(Lookup lookup, Outcome stored) {
        return lookup.isSampled() && lookup.refreshed() == null ? of(lookup, stored.entry()) : null;
    }

    /** A run that nobody joins, and that stores nothing. */
    Run newRun(@Nullable Run parent) {
        Run run = new Run(lookup.home(), fresh == null ? lookup : lookup.forSecondRun(), parent);
        run.displaced();
        return run;
    }

    /** The run whose result the caller gets. */
    Run firstRun() {
        return Objects.requireNonNull(firstRun);
    }

    /** Takes the outcome of a run, and returns the caller's answer, or {@code null} if the body is to run once more. */
    @Nullable
    Outcome hear(Run run, Outcome outcome) {
        if (fresh != null) {
            Comparison noise = isResult(outcome) ? compare(outcome.value(), Noise.NONE) : null;
            if (noise == null || noise.cutOff()) {
                return giveUp();
            }
            return conclude(compare(Objects.requireNonNull(cached).value(), new Noise(noise.places())));
        }
        ended = Instant.now();
        firstRun = run;
        fresh = outcome;
        if (cached == null || outcome.kind() == Outcome.Kind.ABANDONED || isPrivate(run)) {
            return isResult(outcome) ? giveUp() : afterFailure(outcome, false);
        }
        if (!isResult(outcome)) {
            return afterFailure(outcome, true);
        }
        Comparison found = compare(cached.value(), Noise.NONE);
        return found.cutOff() || found.places().isEmpty() ? conclude(found) : null;
    }

    /** Ends the check without a verdict. */
    Outcome giveUp() {
        counts.inconclusive.increment();
        return unsuspected();
    }

    /**
     * The answer where the cached result stays. An outer run gets that one, except in a dry run: a result that it made from a
     * fresh id or token would be stored, and would disagree with every later hit.
     */
    private Outcome unsuspected() {
        return lookup.nesting() != Lookup.Nesting.NONE && mayServe()
                ? Outcome.stored(Outcome.Kind.STORED, Objects.requireNonNull(cached))
                : Objects.requireNonNull(fresh);
    }

    private boolean mayServe() {
        return cached != null
                && !cached.isExpired()
                && Objects.requireNonNull(fresh).kind() != Outcome.Kind.ABANDONED
                && !lookup.cachedMethod().policy().isDryRun();
    }

    private boolean isResult(Outcome outcome) {
        return outcome.failure() == null && !lookup.cachedMethod().results().isFailure(outcome.value());
    }

    /** Whether the run read an old snapshot or edited entities, so that its result says nothing about the cached one. */
    private boolean isPrivate(Run run) {
        return lookup.hasSnapshot()
                && !Audience.EVERYONE.equals(
                        Audience.ofSnapshot(lookup, run.dependencies().inputs()));
    }

    private Outcome afterFailure(Outcome outcome, boolean comparable) {
        Throwable failure = outcome.failure();
        boolean isAnswer = failure != null && (Failures.isAnswer(failure) || Failures.isDenial(failure));
        if (isAnswer && comparable) {
            suspect(ROOT, "throws " + Objects.requireNonNull(failure).getClass().getName());
            return outcome;
        }
        counts.inconclusive.increment();
        return isAnswer || !mayServe() || hasDoomedTransaction(failure)
                ? outcome
                : Outcome.stored(Outcome.Kind.STORED, Objects.requireNonNull(cached));
    }

    /** Hiding such a failure would only move it to the commit. A reactive transaction does not tell, so it counts as doomed. */
    private boolean hasDoomedTransaction(@Nullable Throwable failure) {
        return failure != null
                && lookup.transaction() != null
                && (Failures.isFromDatabase(failure)
                        || lookup.isInReactiveTransaction()
                        || lookup.cachedMethod().services().transactions().isRollbackOnly());
    }

    /** Compares a result with that of the first run, in which all places are therefore named. */
    private Comparison compare(@Nullable Object result, Noise noise) {
        return StructuralComparer.compare(
                result,
                Objects.requireNonNull(fresh).value(),
                new FreshResultRules(began, ended, noise),
                verifier.entities());
    }

    private Outcome conclude(Comparison found) {
        if (found.cutOff() || (found.places().isEmpty() && (found.doubtful() || found.equalValues() == 0))) {
            return giveUp();
        }
        if (found.places().isEmpty()) {
            counts.same.increment();
            return unsuspected();
        }
        String path = found.places().get(0).toString();
        suspect(path.isEmpty() ? ROOT : path, describe(path));
        return Objects.requireNonNull(fresh);
    }

    private String describe(String path) {
        if (!path.isEmpty()) {
            return "differs in " + (path.equals("[]") ? "an element" : path);
        }
        return Stream.of(
                                Objects.requireNonNull(cached).value(),
                                Objects.requireNonNull(fresh).value())
                        .allMatch(value ->
                                value instanceof Collection || value instanceof Map || value instanceof Object[])
                ? "returns another number of elements"
                : "returns another value";
    }

    private void suspect(String path, String finding) {
        Entry entry = Objects.requireNonNull(cached);
        verifier.judge(new HitVerifier.Suspect(
                lookup.cachedMethod().overload(),
                lookup.home().root(),
                entry.key(),
                path,
                finding,
                Duration.ofNanos(((TimedEntry) entry).elapsed()),
                () -> lookup.flushedAt(lookup.entered(), entry.inputs()) != FlushClock.NEVER,
                lookup.transaction()));
    }
}
