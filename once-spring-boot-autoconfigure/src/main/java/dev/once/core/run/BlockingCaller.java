package dev.once.core.run;

import dev.once.OnceException;
import dev.once.core.spi.Call;
import dev.once.core.spi.RemoteStore;
import dev.once.core.store.MethodStats;
import dev.once.core.store.ResultStore;
import dev.once.support.Failures;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** The long way of a blocking call: read, or else run the body, or else wait for the caller who does. */
public final class BlockingCaller {

    /** When a waiter first looks up from its wait. It then sleeps twice as long each time, so that a crowd stays quiet. */
    private static final long FIRST_CHECK = TimeUnit.SECONDS.toNanos(1);

    private static final long LONGEST_SLEEP = TimeUnit.SECONDS.toNanos(30);

    /** Waiters in transactions hold connections, and a runner outside one may need the last. So one takes over. */
    private static final long WAIT_WITH_CONNECTION = TimeUnit.SECONDS.toNanos(2);

    /** Tells a caller to run the body by itself. */
    private static final Outcome ALONE = Outcome.of(Outcome.Kind.ABANDONED, null);

    static {
        // A class whose first use is at the top of an overflowing stack fails to initialize, and for good.
        Failures.mayBeMasked(new IllegalStateException());
    }

    private BlockingCaller() {}

    /** Answers a call that {@link ResultStore#hit} did not. */
    @SuppressWarnings("ReferenceEquality") // ALONE is a marker.
    public static @Nullable Object call(Loader loader, ResultStore root, @Nullable Object key, Call call)
            throws Throwable {
        MethodStats stats = loader.method().stats();
        Lookup lookup = Lookup.of(loader, root, key, call, null);
        Run parent = CycleDetector.current();
        while (lookup != null) {
            Attempt attempt = Attempt.make(lookup, parent, BlockingCaller::execute);
            if (attempt instanceof Attempt.Stored stored) {
                return stored.outcome().count(stats, false).get();
            }
            if (attempt instanceof Attempt.Owned owned) {
                Run run = owned.run();
                try {
                    run.timer().onCallersStack(true);
                    return execute(run).count(stats, true).get();
                } finally {
                    run.unwound = true;
                }
            }
            Outcome outcome = attempt instanceof Attempt.Joined joined ? await(joined.run(), lookup, parent) : ALONE;
            if (outcome == ALONE) {
                break;
            }
            if (outcome != null) {
                return outcome.count(stats, false).get();
            }
        }
        stats.bypassed.increment();
        return call.proceed();
    }

    private static Outcome execute(Run run) {
        Object value;
        try {
            Outcome found = askCluster(run);
            if (found != null) {
                return found;
            }
            value = CycleDetector.proceed(run);
        } catch (Throwable failure) {
            return Thread.currentThread().isInterrupted() || Failures.isInterruption(failure)
                    ? run.abandon(null, failure)
                    : run.fail(failure);
        }
        // A body that swallowed an interrupt may have returned half a result.
        return Thread.currentThread().isInterrupted() ? run.abandon(value, null) : run.succeed(value);
    }

    private static @Nullable Outcome askCluster(Run run) throws ExecutionException {
        CompletableFuture<RemoteStore.Grant> answer = run.askCluster();
        try {
            return answer == null ? null : run.accept(answer.get());
        } catch (InterruptedException e) {
            Throwable failure = interrupted(run.lookup(), e);
            run.withdraw(failure);
            return new Outcome(Outcome.Kind.STORED, null, failure);
        }
    }

    /** The outcome of another caller's run, {@link #ALONE}, or {@code null} if this caller is to try again. */
    private static @Nullable Outcome await(Run run, Lookup lookup, @Nullable Run parent) throws ExecutionException {
        long joined = lookup.loader().now();
        boolean mayStarveRunner = lookup.isInTransaction() && !run.lookup().isInTransaction();
        CompletableFuture<Outcome> answer = run.waiters().add(lookup);
        try {
            if (!CycleDetector.join(parent, run)) {
                return ALONE;
            }
            long longest = mayStarveRunner ? FIRST_CHECK : LONGEST_SLEEP;
            for (long sleep = FIRST_CHECK; ; sleep = Math.min(2 * sleep, longest)) {
                try {
                    Outcome outcome = answer.get(Math.min(run.timer().patience(), sleep), TimeUnit.NANOSECONDS);
                    return outcome.kind() == Outcome.Kind.ABANDONED ? null : outcome;
                } catch (TimeoutException e) {
                    // After a stack overflow, a runner may not manage to end its run or to wake its waiters.
                    boolean unwound = run.unwound;
                    Outcome late = run.waiters().outcome();
                    if (late != null) {
                        answer.complete(late);
                    } else if (mayStarveRunner && lookup.loader().now() - joined >= WAIT_WITH_CONNECTION) {
                        run.detach();
                        return null;
                    } else if (unwound || run.timer().isOverdue()) {
                        return null;
                    }
                }
            }
        } catch (InterruptedException e) {
            return new Outcome(Outcome.Kind.RAN, null, interrupted(lookup, e));
        } catch (OnceException cycle) {
            return new Outcome(Outcome.Kind.RAN, null, cycle);
        } finally {
            run.waiters().remove(lookup);
            CycleDetector.leave(parent, run);
        }
    }

    private static Throwable interrupted(Lookup lookup, InterruptedException cause) {
        if (lookup.call().declaresInterruption()) {
            return cause;
        }
        Thread.currentThread().interrupt();
        return lookup.loader()
                .exception(
                        "was interrupted while it waited for another caller's run", "The interrupt flag is still set")
                .initCause(cause);
    }
}
