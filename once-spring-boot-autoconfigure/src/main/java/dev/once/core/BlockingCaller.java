package dev.once.core;

import dev.once.OnceException;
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

    /** Answers a call that {@link Store#hit} did not. */
    @SuppressWarnings("ReferenceEquality") // ALONE is a marker.
    public static @Nullable Object call(Store root, @Nullable Object key, Call call) throws Throwable {
        Figures figures = root.site().method().figures();
        Place place = Place.of(root, key, null);
        while (place != null) {
            Outcome stored = lookUp(place, call);
            if (stored != null) {
                return stored.count(figures, false).get();
            }
            Store store = place.prepareRun();
            if (store == null) {
                break;
            }
            call.missed(place.probe());
            Run parent = Cycles.current();
            Run candidate = new Run(store, place, call, parent);
            Run run;
            try {
                run = store.claim(candidate);
                if (run == candidate) {
                    run.onCallersStack(true);
                    return execute(run, call).count(figures, true).get();
                }
            } finally {
                candidate.unwound = true;
            }
            Outcome joined = run == null ? null : await(run, candidate, call);
            if (joined == ALONE) {
                break;
            }
            if (joined != null) {
                return joined.count(figures, false).get();
            }
        }
        figures.bypassed.increment();
        return call.proceed();
    }

    private static @Nullable Outcome lookUp(Place place, Call call) {
        return place.lookUp(entry -> Refresh.start(place, entry, call, null, BlockingCaller::execute));
    }

    private static Outcome execute(Run run, Call call) {
        Object value;
        try {
            Outcome found = askCluster(run, call);
            if (found != null) {
                return found;
            }
            value = Cycles.proceed(run, call);
        } catch (Throwable failure) {
            return Thread.currentThread().isInterrupted() || Failures.isInterruption(failure)
                    ? run.abandon(null, failure)
                    : run.fail(failure);
        }
        // A body that swallowed an interrupt may have returned half a result.
        return Thread.currentThread().isInterrupted() ? run.abandon(value, null) : run.succeed(value);
    }

    private static @Nullable Outcome askCluster(Run run, Call call) throws ExecutionException {
        CompletableFuture<Remote.Grant> answer = run.askCluster();
        try {
            return answer == null ? null : run.accept(answer.get());
        } catch (InterruptedException e) {
            Throwable failure = interrupted(run, call, e);
            run.withdraw(failure);
            return new Outcome(Outcome.Kind.STORED, null, failure);
        }
    }

    /** The outcome of another caller's run, {@link #ALONE}, or {@code null} if this caller is to try again. */
    private static @Nullable Outcome await(Run run, Run candidate, Call call) throws ExecutionException {
        Run parent = candidate.parent();
        boolean mayStarveRunner =
                candidate.place().isInTransaction() && !run.place().isInTransaction();
        CompletableFuture<Outcome> answer = run.waiters().add(candidate);
        try {
            if (!Cycles.join(parent, run)) {
                return ALONE;
            }
            long longest = mayStarveRunner ? FIRST_CHECK : LONGEST_SLEEP;
            for (long sleep = FIRST_CHECK; ; sleep = Math.min(2 * sleep, longest)) {
                try {
                    Outcome outcome = answer.get(Math.min(run.patience(), sleep), TimeUnit.NANOSECONDS);
                    return outcome.kind() == Outcome.Kind.ABANDONED ? null : outcome;
                } catch (TimeoutException e) {
                    // After a stack overflow, a runner may not manage to end its run or to wake its waiters.
                    boolean unwound = run.unwound;
                    Outcome late = run.waiters().outcome();
                    if (late != null) {
                        answer.complete(late);
                    } else if (mayStarveRunner && candidate.elapsed() >= WAIT_WITH_CONNECTION) {
                        run.detach();
                        return null;
                    } else if (unwound || run.isOverdue()) {
                        return null;
                    }
                }
            }
        } catch (InterruptedException e) {
            return new Outcome(Outcome.Kind.RAN, null, interrupted(run, call, e));
        } catch (OnceException cycle) {
            return new Outcome(Outcome.Kind.RAN, null, cycle);
        } finally {
            run.waiters().remove(candidate);
            Cycles.leave(parent, run);
        }
    }

    private static Throwable interrupted(Run run, Call call, InterruptedException cause) {
        if (call.declaresInterruption()) {
            return cause;
        }
        Thread.currentThread().interrupt();
        return run.site()
                .exception(
                        "was interrupted while it waited for another caller's run", "The interrupt flag is still set")
                .initCause(cause);
    }
}
