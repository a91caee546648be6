package dev.once.core.run;

import dev.once.OnceException;
import dev.once.core.dependency.Dependencies;
import dev.once.core.key.KeyDigest;
import dev.once.core.key.Keys;
import dev.once.core.key.NoKey;
import dev.once.core.label.LabelPath;
import dev.once.core.result.ResultGuard;
import dev.once.core.spi.Call;
import dev.once.core.spi.RemoteStore;
import dev.once.core.spi.RunTracer;
import dev.once.core.store.ResultStore;
import dev.once.core.support.BypassReason;
import dev.once.core.support.Failures;
import dev.once.core.support.Types;
import dev.once.core.support.Warnings;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Answers a blocking call: from the store, or else by running the body, or else by waiting for the caller who does. */
public final class BlockingCaller {

    /** When a waiter first looks up from its wait. It then sleeps twice as long each time, so that a crowd stays quiet. */
    private static final long FIRST_CHECK = TimeUnit.SECONDS.toNanos(1);

    private static final long LONGEST_SLEEP = TimeUnit.SECONDS.toNanos(30);

    /** After this long a waiter in a transaction takes over, because the runner may be waiting for the connection that it holds. */
    static final long WAIT_WITH_CONNECTION = TimeUnit.SECONDS.toNanos(2);

    static {
        // Loads what the end of a run needs. A class that is first used on an overflowing stack fails to initialize,
        // for good.
        Failures.mayBeMasked(new IllegalStateException());
        ResultGuard.plain(new Warnings("")).check(List.of(new Object()));
        Types.isResource(LabelPath.ofKey(LabelPath.ANY, KeyDigest.of(Keys.of(new Object[0], new Warnings("")))));
    }

    private BlockingCaller() {}

    /** Answers a call that {@link HitPath} did not. The frames that stay under the body are few and small, so that it can recurse deep. */
    public static @Nullable Object call(CachedMethod cachedMethod, ResultStore root, Object key, Call call)
            throws Throwable {
        RunOrJoin next = seek(cachedMethod, root, key, call);
        if (next instanceof RunOrJoin.Checked checked) {
            return check(checked.check()).get();
        }
        if (!(next instanceof RunOrJoin.Owned owned)) {
            return next instanceof RunOrJoin.Answered answered
                    ? answered.outcome().get()
                    : call.proceed();
        }
        Run run = owned.run();
        try {
            return ran(run, execute(run)).get();
        } finally {
            run.state = Run.State.OFF_STACK;
        }
    }

    /** Tries until the call is answered, owns a run or bypasses. In between it waits for the runs that it joins. */
    private static RunOrJoin seek(CachedMethod cachedMethod, ResultStore root, Object key, Call call)
            throws ExecutionException {
        Lookup lookup = Lookup.of(cachedMethod, root, key, call, null, Dependencies.current());
        if (lookup == null) {
            return bypass(cachedMethod, key instanceof NoKey none ? none : NoKey.because(BypassReason.OUTSIDE_SCOPE));
        }
        Run parent = BodyInvoker.current();
        RunOrJoin next = null;
        while (next == null) {
            next = RunOrJoin.decide(lookup, parent, BlockingCaller::execute);
            if (next instanceof RunOrJoin.Answered stored) {
                NestedCalls.hit(Dependencies.current(), lookup, stored.outcome());
            } else if (next instanceof RunOrJoin.Joined joined) {
                next = join(joined.run(), lookup, parent);
            }
        }
        if (next instanceof RunOrJoin.Answered answered) {
            answered.outcome().count(cachedMethod.group().stats(), false);
        }
        return next instanceof RunOrJoin.Bypass bypass ? bypass(cachedMethod, bypass.cause()) : next;
    }

    private static RunOrJoin bypass(CachedMethod cachedMethod, NoKey cause) {
        NestedCalls.bypassed(Dependencies.current(), cachedMethod, cause, null);
        return new RunOrJoin.Bypass(cause);
    }

    /** Runs the body for a checked hit, which counts as a hit whatever comes of it. */
    private static Outcome check(HitCheck check) {
        Outcome answer = null;
        while (answer == null) {
            Run run = check.newRun(BodyInvoker.current());
            answer = check.hear(run, execute(run));
        }
        Run first = check.firstRun();
        NestedCalls.ran(Dependencies.current(), first.lookup(), first, answer);
        return answer.count(first.cachedMethod().group().stats(), false).forOwner();
    }

    private static Outcome ran(Run run, Outcome outcome) {
        HitCheck check = outcome.kind() == Outcome.Kind.STORED ? HitCheck.ofFetched(run.lookup(), outcome) : null;
        if (check != null) {
            return check(check);
        }
        Dependencies outer = Dependencies.current();
        if (outer != null) {
            NestedCalls.ran(outer, run.lookup(), run, outcome);
        }
        return outcome.count(run.cachedMethod().group().stats(), true).forOwner();
    }

    /** Waits for another caller's run. Returns {@code null} if this caller is to try again. */
    private static @Nullable RunOrJoin join(Run run, Lookup lookup, @Nullable Run parent) throws ExecutionException {
        Outcome outcome;
        RunTracer.Span span = lookup.trace().startWait();
        try {
            if (!CycleDetector.beginWait(parent, run)) {
                return new RunOrJoin.Bypass(NoKey.because(BypassReason.OTHER));
            }
            outcome = await(run, lookup);
        } catch (InterruptedException e) {
            return leave(run, interrupted(lookup, e));
        } catch (OnceException cycle) {
            return leave(run, cycle);
        } finally {
            CycleDetector.endWait(parent, run);
            span.end(null);
        }
        if (outcome == null) {
            return null;
        }
        JoinCheck check = JoinCheck.of(run, outcome, lookup);
        if (check != JoinCheck.ADMITTED) {
            lookup.retry(run.dependencies().inputs(), check == JoinCheck.RETRY_ALONE);
            return null;
        }
        NestedCalls.ran(Dependencies.current(), lookup, run, outcome);
        return new RunOrJoin.Answered(outcome);
    }

    /** Answers a caller whose wait has failed. */
    private static RunOrJoin leave(Run run, Throwable failure) {
        NestedCalls.left(Dependencies.current(), run);
        return new RunOrJoin.Answered(Outcome.failed(Outcome.Kind.RAN, failure));
    }

    private static Outcome execute(Run run) {
        Object value;
        try {
            Outcome found = run.cachedMethod().remote() == null ? null : askCluster(run);
            if (found != null) {
                return found;
            }
            Runnable stop = BodyInvoker.begin(run);
            try {
                value = BodyInvoker.proceed(run);
            } finally {
                stop.run();
            }
        } catch (Throwable failure) {
            return Thread.currentThread().isInterrupted() || Failures.isInterruption(failure)
                    ? run.abandon(null, failure)
                    : run.fail(failure);
        }
        // A body that swallowed an interrupt may have returned half a result.
        return Thread.currentThread().isInterrupted() ? run.abandon(value, null) : run.succeed(value);
    }

    private static @Nullable Outcome askCluster(Run run) throws ExecutionException {
        CompletableFuture<RemoteStore.Grant> answer = run.askCluster(false);
        try {
            return answer == null ? null : run.accept(answer.get());
        } catch (InterruptedException e) {
            Throwable failure = interrupted(run.lookup(), e);
            run.withdraw(failure);
            return Outcome.failed(Outcome.Kind.STORED, failure);
        }
    }

    /** The outcome of another caller's run, or {@code null} if this caller is to take over. */
    private static @Nullable Outcome await(Run run, Lookup lookup) throws ExecutionException, InterruptedException {
        long joined = lookup.cachedMethod().now();
        boolean mayStarveRunner = lookup.mayStarve(run.lookup());
        CompletableFuture<Outcome> answer = run.waiters().add(lookup);
        try {
            long longest = mayStarveRunner ? FIRST_CHECK : LONGEST_SLEEP;
            for (long sleep = FIRST_CHECK; ; sleep = Math.min(2 * sleep, longest)) {
                try {
                    return answer.get(Math.min(run.timer().patience(), sleep), TimeUnit.NANOSECONDS);
                } catch (TimeoutException e) {
                    // After a stack overflow, a runner may not manage to end its run or to wake its waiters.
                    boolean gone = run.state == Run.State.OFF_STACK;
                    Outcome late = run.answer();
                    if (late != null) {
                        return late;
                    } else if (mayStarveRunner && lookup.cachedMethod().now() - joined >= WAIT_WITH_CONNECTION) {
                        run.detach();
                        return null;
                    } else if (gone || run.timer().isOverdue()) {
                        return null;
                    }
                }
            }
        } finally {
            run.waiters().remove(lookup);
        }
    }

    private static Throwable interrupted(Lookup lookup, InterruptedException cause) {
        if (lookup.call().declaresInterruption()) {
            return cause;
        }
        Thread.currentThread().interrupt();
        return lookup.cachedMethod()
                .exception(
                        "was interrupted while it waited for another caller's run", "The interrupt flag is still set")
                .initCause(cause);
    }
}
