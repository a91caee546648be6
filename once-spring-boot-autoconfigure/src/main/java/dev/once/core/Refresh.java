package dev.once.core;

import java.util.concurrent.RejectedExecutionException;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Replaces an ageing entry in the background. Whatever goes wrong, the entry stays and the next try backs off. */
final class Refresh {

    private Refresh() {}

    /** Starts a run for an entry that is due, unless another caller just did. */
    static void start(
            Place callers, TimedEntry entry, Call call, @Nullable Ambient ambient, BiConsumer<Run, Call> body) {
        Site site = callers.site();
        if (!entry.startRefresh(site.maxWait())) {
            return;
        }
        Place place = callers.shared(entry);
        Call detached = new Guarded(call.detach(), place, ambient);
        try {
            site.facilities().background().refresh(() -> run(place, entry, detached, ambient, body));
        } catch (RejectedExecutionException e) {
            entry.backOff(false);
            site.method()
                    .warnOnce(
                            "rejected",
                            "skipped a refresh because the executor is full or stopped. "
                                    + "Define a larger Executor bean named onceExecutor");
        }
    }

    private static void run(
            Place place, TimedEntry entry, Call call, @Nullable Ambient ambient, BiConsumer<Run, Call> body) {
        boolean started = false;
        try {
            Store store = place.stillHolds(call, ambient) ? place.prepareRun() : null;
            Run run = store == null ? null : new Run(store, place, call, null);
            if (store != null && run != null && store.claimRefresh(run, entry)) {
                started = true;
                run.outcome().thenAccept(outcome -> report(place.site(), entry, outcome));
                body.accept(run, call);
            }
        } finally {
            if (!started) {
                entry.backOff(false);
            }
        }
    }

    private static void report(Site site, TimedEntry entry, Outcome outcome) {
        if (outcome.kind() == Outcome.Kind.ABANDONED) {
            entry.backOff(false);
        }
        Throwable failure = outcome.failure();
        if (failure != null) {
            // Its message may quote an argument.
            String type = failure.getClass().getName();
            site.method()
                    .warnOnce(
                            "refresh " + type,
                            "failed to refresh with " + type
                                    + " and keeps its value. The meter once.loads counts further failures");
        }
    }

    /** The caller has moved on and may change its arguments under the run. Such a result is not stored. */
    private record Guarded(Call call, Place place, @Nullable Ambient subscriber) implements Call {

        @Override
        public @Nullable Object proceed() throws Throwable {
            return call.proceed();
        }

        @Override
        public @Nullable Object key(@Nullable Ambient ambient) {
            return call.key(ambient);
        }

        @Override
        public boolean keeps(@Nullable Object result) {
            if (!place.key().equals(call.key(subscriber))) {
                throw place.site().exception("had its arguments changed during a refresh", "Pass immutable arguments");
            }
            return call.keeps(result);
        }
    }
}
