package dev.once.integration.async;

import dev.once.core.dependency.Dependencies;
import dev.once.core.run.AsyncReturnType;
import dev.once.core.run.CachedMethod;
import dev.once.core.run.HitPath;
import dev.once.core.run.Outcome;
import dev.once.core.run.Run;
import dev.once.core.spi.Call;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.store.Entry;
import dev.once.core.store.ResultStore;
import dev.once.core.store.TransactionCheck;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Mono;
import reactor.core.publisher.SignalType;
import reactor.util.context.Context;

/** {@code Mono}, and through it Kotlin's suspending functions. Empty is stored as {@code null}. */
public final class MonoReturnType implements AsyncReturnType {

    @Override
    public boolean supports(Class<?> returnType) {
        return returnType == Mono.class;
    }

    @Override
    public boolean isDeferred() {
        return true;
    }

    @Override
    public Object memoize(CachedMethod cachedMethod, ResultStore store, Call call) {
        Call detached = call.detach();
        if (Dependencies.current() != null) {
            return enter(cachedMethod, store, null, detached);
        }
        return Mono.deferContextual(context -> {
            if (context.hasKey(Dependencies.CONTEXT_KEY)
                    || cachedMethod.varyBy().isNeeded()) {
                return enter(cachedMethod, store, null, detached);
            }
            Object key = cachedMethod.sample(detached.key(new ContextValues(context, List.of())));
            Entry entry = HitPath.find(cachedMethod, store, key, TransactionCheck.UNKNOWN);
            return entry != null ? Mono.justOrEmpty(entry.value()) : enter(cachedMethod, store, key, detached);
        });
    }

    /** The long way, which a call inside another run or with {@code varyBy} values always takes. */
    private static Mono<Object> enter(CachedMethod cachedMethod, ResultStore store, @Nullable Object key, Call call) {
        return ReactiveCaller.each(cachedMethod, store, call, MonoReturnType::subscribe)
                .flatMap(caller -> Mono.<Outcome>create(sink -> caller.enter(sink.onCancel(caller::leave), key))
                        .map(MonoReturnType::replay)
                        .defaultIfEmpty(Mono.defer(() -> Mono.from(caller.proceed())))
                        .flatMap(Function.identity()));
    }

    private static Mono<Object> replay(Outcome outcome) {
        Throwable failure = outcome.failure();
        return failure != null ? Mono.error(failure) : Mono.justOrEmpty(outcome.value());
    }

    private static void subscribe(Publisher<?> source, Run run, Context context) {
        BaseSubscriber<Object> subscriber = new BaseSubscriber<>() {
            private @Nullable Object value;

            @Override
            public Context currentContext() {
                return context;
            }

            @Override
            protected void hookOnNext(Object next) {
                value = next;
            }

            @Override
            protected void hookOnComplete() {
                run.succeed(value);
            }

            @Override
            protected void hookOnError(Throwable failure) {
                run.fail(failure);
            }
        };
        run.onCancel(subscriber::dispose);
        // Where Reactor restores thread-locals, it does so at a contextWrite. That makes the run the current span.
        (run.span().context().isEmpty() ? source : Mono.from(source).contextWrite(ignored -> context))
                .subscribe(subscriber);
    }

    @Override
    public Object perCaller(Function<@Nullable SubscriberContext, Object> make) {
        return Mono.deferContextual(context -> (Mono<?>) make.apply(new ContextValues(context, List.of())));
    }

    @Override
    public Object afterwards(Object returned, Consumer<Optional<Object>> action) {
        return Mono.defer(() -> {
            AtomicBoolean done = new AtomicBoolean();
            Consumer<@Nullable Object> once = value -> {
                if (done.compareAndSet(false, true)) {
                    action.accept(Optional.ofNullable(value));
                }
            };
            // The value is held back until completion, since its subscriber may read again at once.
            return ((Mono<?>) returned)
                    .flux()
                    .singleOrEmpty()
                    .doOnSuccess(once)
                    .doOnError(failure -> once.accept(null))
                    .doFinally(signal -> {
                        if (signal == SignalType.CANCEL) {
                            once.accept(null);
                        }
                    });
        });
    }

    @Override
    public Object map(Object returned, UnaryOperator<Object> function) {
        return ((Mono<?>) returned).map(function);
    }
}
