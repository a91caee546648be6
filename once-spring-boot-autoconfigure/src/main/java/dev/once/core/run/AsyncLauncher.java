package dev.once.core.run;

import dev.once.core.spi.RemoteStore;
import dev.once.core.support.Failures;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Starts the body of an async run, after asking the cluster if it must, with no thread waiting for Redis. */
final class AsyncLauncher {

    /** Subscribes to the future or publisher that a body returned, and reports its end to the run. */
    @FunctionalInterface
    interface Subscriber {
        void subscribe(Object returned, Run run, boolean background);
    }

    private final Run run;
    private final Lookup lookup;
    private final Subscriber subscriber;
    private final Consumer<Throwable> bodyThrew;

    AsyncLauncher(Run run, Subscriber subscriber, Consumer<Throwable> bodyThrew) {
        this.run = run;
        this.lookup = run.lookup();
        this.subscriber = subscriber;
        this.bodyThrew = bodyThrew;
    }

    void start() {
        CompletableFuture<RemoteStore.Grant> asked;
        try {
            // A transaction's body must start on its thread, so it cannot wait for Redis.
            asked = lookup.isIsolated() ? null : run.askCluster(true);
        } catch (RuntimeException | Error e) {
            run.fail(e);
            return;
        }
        if (asked == null) {
            launch();
            return;
        }
        // Users' code stays off the threads that talk to Redis.
        boolean here = asked.isDone();
        asked.thenAcceptAsync(
                        grant -> {
                            if (run.accept(grant) != null) {
                                return;
                            }
                            if (here) {
                                launch();
                            } else if (!lookup.caller().runAsCaller(this::launchElsewhere)) {
                                throw run.cachedMethod()
                                        .exception(
                                                "has another key on the thread that starts its body after asking Redis",
                                                "Pass immutable arguments, and read no thread-local in key or condition");
                            }
                        },
                        here ? Runnable::run : run.cachedMethod().services().background()::forCaller)
                .exceptionally(failure -> {
                    run.fail(Objects.requireNonNullElse(failure.getCause(), failure));
                    return null;
                });
    }

    private boolean launchElsewhere() {
        boolean sameCall = lookup.isBackground() || !run.cachedMethod().group().isEnabled() || lookup.stillHolds();
        if (sameCall) {
            launch();
        }
        return sameCall;
    }

    private void launch() {
        if (run.hasEnded()) {
            return;
        }
        try {
            Runnable stop = BodyInvoker.begin(run);
            try {
                Object returned = BodyInvoker.proceed(run);
                if (returned == null) {
                    throw run.cachedMethod()
                            .exception("returned null", "Return a future or publisher, which may be empty");
                }
                subscriber.subscribe(returned, run, lookup.isBackground());
            } finally {
                stop.run();
            }
        } catch (Throwable failure) {
            if (!lookup.isBackground()) {
                bodyThrew.accept(failure);
            }
            if (Failures.isInterruption(failure)) {
                run.abandon(null, failure);
            } else {
                run.fail(failure);
            }
        }
    }
}
