package dev.once.integration.async;

import dev.once.core.dependency.Dependencies;
import dev.once.core.run.AsyncCaller;
import dev.once.core.run.CachedMethod;
import dev.once.core.run.Outcome;
import dev.once.core.run.Run;
import dev.once.core.spi.Call;
import dev.once.core.store.ResultStore;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;
import reactor.util.context.Context;

/** One subscriber of a memoized publisher. */
final class ReactiveCaller extends AsyncCaller {

    /** Subscribes to the body's publisher for a run, in a context. */
    @FunctionalInterface
    interface Launcher {
        void subscribe(Publisher<?> source, Run run, Context context);
    }

    private final Call call;
    private final ContextValues values;
    private final @Nullable Dependencies outer;
    private final Launcher launcher;
    private volatile @Nullable MonoSink<Outcome> sink;

    private ReactiveCaller(
            CachedMethod cachedMethod,
            ResultStore store,
            Call call,
            ContextValues values,
            @Nullable Run parent,
            @Nullable Dependencies outer,
            Launcher launcher) {
        super(cachedMethod, store, call, values, parent, outer);
        this.call = call;
        this.values = values;
        this.outer = outer;
        this.launcher = launcher;
    }

    /** For each subscriber, a caller that has not entered yet. */
    static Mono<ReactiveCaller> each(CachedMethod cachedMethod, ResultStore store, Call call, Launcher launcher) {
        // Weakly, since a publisher that is kept would keep all that the run which assembled it has used.
        Dependencies assembling = Dependencies.current();
        Reference<Dependencies> assembler = assembling == null ? null : new WeakReference<>(assembling);
        return Mono.deferContextual(context -> {
            Dependencies outer =
                    unsettled(context.getOrDefault(Dependencies.CONTEXT_KEY, null), Dependencies.current());
            outer = unsettled(outer, assembler == null ? null : assembler.get());
            ContextValues values = new ContextValues(
                    context, cachedMethod.services().varyByResolvers().get());
            Mono<ReactiveCaller> caller = Mono.just(new ReactiveCaller(
                    cachedMethod, store, call, values, context.getOrDefault(Run.class, null), outer, launcher));
            Mono<Void> loading =
                    values.load(source -> cachedMethod.varyBy().resolvers().contains(source));
            return loading == null ? caller : loading.then(caller);
        });
    }

    private static @Nullable Dependencies unsettled(@Nullable Dependencies first, @Nullable Dependencies second) {
        return first != null && !first.isSettled() ? first : second;
    }

    /** Runs the body outside any run of its own, as a part of the outer one. */
    @SuppressWarnings("unchecked")
    Flux<Object> proceed() {
        Dependencies previous = Dependencies.makeCurrent(outer);
        try {
            Flux<Object> returned = Flux.from((Publisher<Object>)
                    Objects.requireNonNull(call.proceed(), "The method returned null, not a publisher"));
            return outer == null ? returned : returned.contextWrite(Context.of(Dependencies.CONTEXT_KEY, outer));
        } catch (Throwable failure) {
            return Flux.error(failure);
        } finally {
            Dependencies.makeCurrent(previous);
        }
    }

    /**
     * Enters, and hands the outcome to a sink, which ends empty if the call is not memoized. The sink has its subscriber
     * before the body starts, so a body that emits without end can be cancelled.
     */
    void enter(MonoSink<Outcome> subscriber, @Nullable Object knownKey) {
        sink = subscriber;
        if (!enter(knownKey)) {
            subscriber.success();
        }
    }

    @Override
    protected void load(Set<String> names, Runnable then) {
        Mono<Void> loading = values.load(source -> names.contains(source.name()));
        if (loading == null) {
            then.run();
        } else {
            // A value that fails to load stays unknown, and the caller then shares with nobody.
            loading.onErrorComplete()
                    .doFinally(signal -> elsewhere().execute(then))
                    .subscribe();
        }
    }

    @Override
    protected void subscribe(Object returned, Run run, boolean background) {
        Context context = (background ? values.empty() : values).watchedBy(run.dependencies());
        launcher.subscribe(
                (Publisher<?>) returned,
                run,
                context.putAllMap(run.span().context())
                        .put(Run.class, run)
                        .put(Dependencies.CONTEXT_KEY, run.dependencies()));
    }

    @Override
    protected void answer(Outcome answer) {
        Objects.requireNonNull(sink).success(answer);
    }
}
