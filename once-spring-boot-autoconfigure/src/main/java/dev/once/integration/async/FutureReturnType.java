package dev.once.integration.async;

import dev.once.core.dependency.Dependencies;
import dev.once.core.run.AsyncCaller;
import dev.once.core.run.AsyncReturnType;
import dev.once.core.run.CachedMethod;
import dev.once.core.run.HitPath;
import dev.once.core.run.Outcome;
import dev.once.core.run.Run;
import dev.once.core.spi.Call;
import dev.once.core.store.Entry;
import dev.once.core.store.ResultStore;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** {@code CompletableFuture} and {@code CompletionStage}. Each caller gets a future of its own. */
public final class FutureReturnType implements AsyncReturnType {

    @Override
    public boolean supports(Class<?> returnType) {
        return returnType == CompletableFuture.class || returnType == CompletionStage.class;
    }

    @Override
    public boolean isDeferred() {
        return false;
    }

    @Override
    public @Nullable Object memoize(CachedMethod cachedMethod, ResultStore store, Call call) throws Throwable {
        Object key = cachedMethod.sample(call.key(null));
        Entry entry =
                HitPath.find(cachedMethod, store, key, cachedMethod.services().transactions());
        return entry != null
                ? CompletableFuture.completedFuture(entry.value())
                : enter(cachedMethod, store, key, call.detach());
    }

    private static @Nullable Object enter(CachedMethod cachedMethod, ResultStore store, Object key, Call call)
            throws Throwable {
        Caller caller = new Caller(cachedMethod, store, call);
        if (!caller.enter(key)) {
            return call.proceed();
        }
        Throwable thrown = caller.thrown;
        if (thrown != null && caller.future.isCompletedExceptionally()) {
            throw thrown;
        }
        // However the future ends, by cancellation or a time-out too, this caller waits no more.
        caller.future.whenComplete((value, failure) -> caller.leave());
        return caller.future;
    }

    @Override
    public Object afterwards(Object returned, Consumer<Optional<Object>> action) {
        CompletionStage<?> source = (CompletionStage<?>) returned;
        CompletableFuture<@Nullable Object> future = new CompletableFuture<>() {
            @Override
            public boolean cancel(boolean interrupt) {
                // The source is left to end and flush again: cancelling it would not stop the write, only hide its end.
                if (!isDone()) {
                    action.accept(Optional.empty());
                }
                return super.cancel(interrupt);
            }
        };
        source.handle((value, failure) -> {
                    action.accept(Optional.ofNullable(value));
                    return failure == null ? future.complete(value) : future.completeExceptionally(failure);
                })
                .exceptionally(future::completeExceptionally);
        return future;
    }

    @Override
    public Object map(Object returned, UnaryOperator<Object> function) {
        CompletionStage<?> source = (CompletionStage<?>) returned;
        CompletableFuture<@Nullable Object> future = new CompletableFuture<>();
        AtomicBoolean answered = new AtomicBoolean();
        source.handle((value, failure) -> {
                    answered.set(true);
                    return failure == null
                            ? future.complete(value == null ? null : function.apply(value))
                            : future.completeExceptionally(failure);
                })
                .exceptionally(failure -> future.completeExceptionally(failure.getCause()));
        future.whenComplete((value, failure) -> {
            if (!answered.get()) {
                stop(source);
            }
        });
        return future;
    }

    private static void stop(CompletionStage<?> stage) {
        try {
            if (stage instanceof Future<?> future) {
                future.cancel(true);
            }
        } catch (UnsupportedOperationException e) {
            // A minimal stage cannot be cancelled, and runs on unheard.
            return;
        }
    }

    private static final class Caller extends AsyncCaller {

        private final CompletableFuture<@Nullable Object> future = new CompletableFuture<>();
        private volatile @Nullable Throwable thrown;

        Caller(CachedMethod cachedMethod, ResultStore store, Call call) {
            super(cachedMethod, store, call, null, null, Dependencies.current());
        }

        @Override
        protected void subscribe(Object returned, Run run, boolean background) {
            CompletionStage<?> stage = (CompletionStage<?>) returned;
            run.onCancel(() -> stop(stage));
            stage.handle((value, failure) -> failure == null ? run.succeed(value) : run.fail(failure));
        }

        @Override
        protected void bodyThrew(Throwable failure) {
            thrown = failure;
        }

        @Override
        protected void answer(Outcome outcome) {
            Throwable failure = outcome.failure();
            if (failure == null) {
                future.complete(outcome.value());
            } else {
                future.completeExceptionally(failure);
            }
        }
    }
}
