package dev.once.core.run;

import dev.once.core.spi.Call;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.store.Policy;
import dev.once.core.store.ResultStore;
import dev.once.core.store.TimedEntry;
import dev.once.support.Warnings;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Replaces an ageing entry in the background. Whatever goes wrong, the entry stays and the next try backs off. */
final class BackgroundRefresh {

    private BackgroundRefresh() {}

    /** Starts a run for an entry that is due, unless another caller just did. */
    static void start(Lookup callers, TimedEntry entry, Consumer<Run> body) {
        Loader loader = callers.loader();
        if (!entry.startRefresh(Policy.nanos(loader.policy().maxWait()))) {
            return;
        }
        Lookup lookup = callers.inBackground(
                entry, new Guarded(callers.call().detach(), loader, entry.key(), callers.subscriber()));
        try {
            loader.services().background().refresh(() -> run(lookup, entry, body));
        } catch (RejectedExecutionException e) {
            entry.backOff(false);
            loader.method()
                    .warnings()
                    .once(
                            "rejected",
                            "skipped a refresh because the executor is full or stopped. "
                                    + "Define a larger Executor bean named onceExecutor");
        }
    }

    private static void run(Lookup lookup, TimedEntry entry, Consumer<Run> body) {
        boolean started = false;
        try {
            ResultStore store = lookup.stillHolds() ? lookup.prepareRun() : null;
            Run run = store == null ? null : new Run(store, lookup, null);
            if (store != null && run != null && store.claimRefresh(run, entry)) {
                started = true;
                run.outcome()
                        .thenAccept(outcome -> report(lookup.loader().method().warnings(), entry, outcome));
                body.accept(run);
            }
        } finally {
            if (!started) {
                entry.backOff(false);
            }
        }
    }

    private static void report(Warnings warnings, TimedEntry entry, Outcome outcome) {
        if (outcome.kind() == Outcome.Kind.ABANDONED) {
            entry.backOff(false);
        }
        Throwable failure = outcome.failure();
        if (failure != null) {
            // Its message may quote an argument.
            String type = failure.getClass().getName();
            warnings.once(
                    "refresh " + type,
                    "failed to refresh with " + type
                            + " and keeps its value. The meter once.loads counts further failures");
        }
    }

    /** The caller has moved on and may change its arguments under the run. Such a result is not stored. */
    private record Guarded(
            Call call,
            Loader loader,
            Object stored,
            @Nullable SubscriberContext context) implements Call {
        @Override
        public @Nullable Object proceed() throws Throwable {
            return call.proceed();
        }

        @Override
        public @Nullable Object key(@Nullable SubscriberContext subscriber) {
            return call.key(subscriber);
        }

        @Override
        public boolean keeps(@Nullable Object result) {
            if (!stored.equals(call.key(context))) {
                throw loader.exception("had its arguments changed during a refresh", "Pass immutable arguments");
            }
            return call.keeps(result);
        }
    }
}
