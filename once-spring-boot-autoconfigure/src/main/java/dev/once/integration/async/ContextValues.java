package dev.once.integration.async;

import dev.once.core.dependency.Dependencies;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.spi.VaryByResolver;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoOperator;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/** The user and locale in one subscriber's context. A value that is there as a publisher is loaded only when it is needed. */
final class ContextValues implements SubscriberContext {

    /** A publisher in a context, and what it gave. The memoized calls within one call share it. */
    private static final class Deferred {
        private final Mono<?> original;
        private volatile @Nullable Object value;
        private volatile boolean loaded;

        Deferred(Mono<?> original) {
            this.original = original;
        }

        Mono<Object> load() {
            return Mono.defer(() -> loaded
                    ? Mono.justOrEmpty(value)
                    : original.cast(Object.class).doOnSuccess(given -> {
                        value = given;
                        loaded = true;
                    }));
        }
    }

    /** What a run's context holds in a publisher's place, so that the run sees it being read. */
    private static final class Watched extends MonoOperator<Object, Object> {
        private final Deferred deferred;

        Watched(Deferred deferred, VaryByResolver source, Runnable onRead) {
            super(deferred.load().map(value -> source.watch(value, onRead)).switchIfEmpty(Mono.fromRunnable(onRead)));
            this.deferred = deferred;
        }

        @Override
        public void subscribe(CoreSubscriber<? super Object> actual) {
            source.subscribe(actual);
        }
    }

    private final ContextView context;
    private final List<VaryByResolver> sources;
    private final Map<Object, Deferred> deferred = new ConcurrentHashMap<>(2);

    ContextValues(ContextView context, List<VaryByResolver> sources) {
        this.context = context;
        this.sources = sources;
    }

    @Override
    public @Nullable Object get(Object key) {
        Object held = context.getOrDefault(key, null);
        return held instanceof Mono ? deferred(key).value : held;
    }

    @Override
    public void forEachValue(Consumer<Object> action) {
        context.forEach((key, value) -> action.accept(value));
    }

    /** Those of a background run, which has no caller. */
    ContextValues empty() {
        return new ContextValues(Context.empty(), sources);
    }

    @Override
    public boolean isKnown(Object key) {
        return !(context.getOrDefault(key, null) instanceof Mono) || deferred(key).loaded;
    }

    private Deferred deferred(Object key) {
        return deferred.computeIfAbsent(key, any -> {
            Object held = context.getOrDefault(key, null);
            return held instanceof Watched watched
                    ? watched.deferred
                    : new Deferred(held instanceof Mono<?> publisher ? publisher : Mono.empty());
        });
    }

    /** Loads those of these values that are publishers, or returns {@code null} if there is nothing to wait for. */
    @Nullable
    Mono<Void> load(Predicate<VaryByResolver> wanted) {
        Mono<Void> all = null;
        for (VaryByResolver source : sources) {
            Object key = source.publisherKey();
            if (key != null && !isKnown(key) && wanted.test(source)) {
                Mono<Void> one = deferred(key).load().contextWrite(context).then();
                all = all == null ? one : all.then(one);
            }
        }
        return all;
    }

    /** The context for a run's body, in which each read of a value is noted. */
    Context watchedBy(Dependencies run) {
        Context watched = Context.of(context);
        for (VaryByResolver source : sources) {
            Runnable onRead = () -> run.read(source.name());
            for (Map.Entry<Object, Object> entry :
                    source.isBuiltIn() ? context.stream().toList() : List.<Map.Entry<Object, Object>>of()) {
                Object held = source.watch(entry.getValue(), onRead);
                watched = held == entry.getValue() ? watched : watched.put(entry.getKey(), held);
            }
            Object key = source.publisherKey();
            if (key != null) {
                watched = watched.put(key, new Watched(deferred(key), source, onRead));
            }
        }
        return watched;
    }
}
