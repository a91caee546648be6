package dev.once.async;

import dev.once.core.run.AsyncCaller;
import dev.once.core.run.Loader;
import dev.once.core.run.Outcome;
import dev.once.core.run.Run;
import dev.once.core.spi.Call;
import dev.once.core.spi.VaryBySource;
import dev.once.core.store.ResultStore;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/** One subscriber of a memoized publisher. */
final class ReactiveCaller extends AsyncCaller {

    /** Subscribes to the body's publisher for a run, in a context. */
    @FunctionalInterface
    interface Launcher {
        void follow(Publisher<?> source, Run run, Context context);
    }

    private final ContextView context;
    private final Launcher launcher;
    private volatile @Nullable MonoSink<Outcome> sink;

    private ReactiveCaller(
            Loader loader, ResultStore store, Call call, ContextView context, ContextView resolved, Launcher launcher) {
        super(loader, store, call, key -> resolved.getOrDefault(key, null), context.getOrDefault(Run.class, null));
        this.context = context;
        this.launcher = launcher;
    }

    /** For each subscriber, a caller that has not entered yet. */
    static Mono<ReactiveCaller> each(
            Loader loader, ResultStore store, Call call, List<VaryBySource> variants, Launcher launcher) {
        return Mono.deferContextual(context -> {
            Mono<Context> resolved = Mono.just(Context.of(context));
            for (VaryBySource variant : variants) {
                Object key = variant.contextKey();
                // Spring Security puts a Mono there, which loads the user on demand.
                if (context.getOrDefault(key, null) instanceof Mono<?> source) {
                    resolved = resolved.flatMap(
                            all -> source.map(value -> all.put(key, value)).defaultIfEmpty(all.delete(key)));
                }
            }
            return resolved.map(all -> new ReactiveCaller(loader, store, call, context, all, launcher));
        });
    }

    /** Runs the body outside any run. */
    @SuppressWarnings("unchecked")
    static Publisher<Object> proceed(Call call) {
        try {
            return (Publisher<Object>)
                    Objects.requireNonNull(call.proceed(), "The method returned null, not a publisher");
        } catch (Throwable failure) {
            return Mono.error(failure);
        }
    }

    /**
     * Enters, and hands the outcome to a sink, which ends empty if the call is not memoized. The sink has its subscriber
     * before the body starts, so a body that emits without end can be cancelled.
     */
    void enter(MonoSink<Outcome> subscriber) {
        sink = subscriber;
        if (!enter()) {
            subscriber.success();
        }
    }

    @Override
    protected void follow(Object returned, Run run, boolean background) {
        launcher.follow(
                (Publisher<?>) returned, run, (background ? Context.empty() : Context.of(context)).put(Run.class, run));
    }

    @Override
    protected void answer(Outcome answer) {
        Objects.requireNonNull(sink).success(answer);
    }
}
