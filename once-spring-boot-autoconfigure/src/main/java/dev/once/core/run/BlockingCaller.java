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
import dev.once.core.store.Entry;
import dev.once.core.store.MethodStats;
import dev.once.core.store.ResultStore;
import dev.once.core.store.TransactionCheck;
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

    /** Waiters in transactions hold connections, and a runner outside one may need the last. So one takes over. */
    static final long WAIT_WITH_CONNECTION = TimeUnit.SECONDS.toNanos(2);

    /** Tells a caller to run the body by itself. */
    private static final Outcome UNMEMOIZED = Outcome.of(Outcome.Kind.ABANDONED, null);

    static {
        // A class whose first use is at the top of an overflowing stack fails to initialize, and for good.
        Failures.mayBeMasked(new IllegalStateException());
        ResultGuard.plain(new Warnings("")).share(List.of(new Object()));
        Types.isResource(LabelPath.ofKey(LabelPath.ANY, KeyDigest.of(Keys.of(new Object[0], new Warnings("")))));
    }

    private BlockingCaller() {}

    /** The hit path, also of async methods: a stored result, or {@code null} if the call must take the long way, as any inside another run does. */
    public static @Nullable Entry hit(ResultStore store, Object key) {
        return hit(store, key, TransactionCheck.UNKNOWN);
    }

    /** As above, for a caller who need not make way for another thread's transaction. */
    public static @Nullable Entry hit(ResultStore store, Object key, TransactionCheck transaction) {
        return Dependencies.current() == null ? store.hit(key, transaction) : null;
    }

    /** Answers a call that {@link #hit} did not. The frames that stay under the body are small, so that it can recurse deep. */
    public static @Nullable Object call(CachedMethod cachedMethod, ResultStore root, Object key, Call call)
            throws Throwable {
        Object next = seek(cachedMethod, root, key, call);
        if (!(next instanceof Run run)) {
            return next instanceof Outcome outcome ? outcome.get() : call.proceed();
        }
        try {
            return ran(run, execute(run)).get();
        } finally {
            run.unwound = true;
        }
    }

    /** The call's {@link Outcome}, or the {@link Run} that it now owns, or {@code null} if it is not memoized. */
    @SuppressWarnings("ReferenceEquality") // UNMEMOIZED is a marker.
    private static @Nullable Object seek(CachedMethod cachedMethod, ResultStore root, Object key, Call call)
            throws ExecutionException {
        MethodStats stats = cachedMethod.group().stats();
        Dependencies outer = Dependencies.current();
        Lookup lookup = Lookup.of(cachedMethod, root, key, call, null);
        Run parent = BodyInvoker.current();
        Object cause = key;
        while (lookup != null) {
            RunOrJoin attempt = RunOrJoin.decide(lookup, parent, BlockingCaller::execute);
            if (attempt instanceof RunOrJoin.Stored stored) {
                NestedCalls.hit(outer, lookup, stored.outcome());
                return stored.outcome().count(stats, false);
            }
            if (attempt instanceof RunOrJoin.Owned owned) {
                owned.run().timer().onCallersStack(true);
                return owned.run();
            }
            if (attempt instanceof RunOrJoin.Bypass bypass) {
                cause = bypass.cause();
                break;
            }
            Outcome outcome = join(((RunOrJoin.Joined) attempt).run(), lookup, parent, outer);
            if (outcome == UNMEMOIZED) {
                cause = NoKey.because(BypassReason.OTHER);
                break;
            }
            if (outcome != null) {
                return outcome.count(stats, false);
            }
        }
        NestedCalls.bypassed(outer, cachedMethod, cause, null);
        return null;
    }

    private static Outcome ran(Run run, Outcome outcome) {
        NestedCalls.ran(Dependencies.current(), run.lookup(), run, outcome);
        return outcome.count(run.cachedMethod().group().stats(), true);
    }

    /** The answer from another caller's run, {@link #UNMEMOIZED}, or {@code null} if this caller is to try again. */
    @SuppressWarnings("ReferenceEquality")
    private static @Nullable Outcome join(Run run, Lookup lookup, @Nullable Run parent, @Nullable Dependencies outer)
            throws ExecutionException {
        Outcome outcome = await(run, lookup, parent);
        if (outcome == null || outcome == UNMEMOIZED) {
            return outcome;
        }
        if (outcome != run.waiters().outcome()) {
            // The wait itself failed.
            NestedCalls.left(outer, run);
            return outcome;
        }
        if (!JoinCheck.admits(run, outcome, lookup)) {
            return null;
        }
        NestedCalls.ran(outer, lookup, run, outcome);
        return outcome;
    }

    private static Outcome execute(Run run) {
        Object value;
        try {
            Outcome found = askCluster(run);
            if (found != null) {
                return found;
            }
            Runnable stop = run.beginBody();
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

    /** The outcome of another caller's run, {@link #UNMEMOIZED}, or {@code null} if this caller is to try again. */
    private static @Nullable Outcome await(Run run, Lookup lookup, @Nullable Run parent) throws ExecutionException {
        long joined = lookup.cachedMethod().now();
        boolean mayStarveRunner = lookup.mayStarve(run.lookup());
        CompletableFuture<Outcome> answer = run.waiters().add(lookup);
        RunTracer.Span span = lookup.trace().startWait();
        try {
            if (!CycleDetector.beginWait(parent, run)) {
                return UNMEMOIZED;
            }
            long longest = mayStarveRunner ? FIRST_CHECK : LONGEST_SLEEP;
            for (long sleep = FIRST_CHECK; ; sleep = Math.min(2 * sleep, longest)) {
                try {
                    return answer.get(Math.min(run.timer().patience(), sleep), TimeUnit.NANOSECONDS);
                } catch (TimeoutException e) {
                    // After a stack overflow, a runner may not manage to end its run or to wake its waiters.
                    boolean unwound = run.unwound;
                    Outcome late = run.waiters().outcome();
                    if (late != null) {
                        answer.complete(late);
                    } else if (mayStarveRunner && lookup.cachedMethod().now() - joined >= WAIT_WITH_CONNECTION) {
                        run.detach();
                        return null;
                    } else if (unwound || run.timer().isOverdue()) {
                        return null;
                    }
                }
            }
        } catch (InterruptedException e) {
            return Outcome.failed(Outcome.Kind.RAN, interrupted(lookup, e));
        } catch (OnceException cycle) {
            return Outcome.failed(Outcome.Kind.RAN, cycle);
        } finally {
            run.waiters().remove(lookup);
            CycleDetector.endWait(parent, run);
            span.end(null);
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
