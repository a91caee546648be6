package dev.once.integration.async;

import dev.once.core.run.AsyncReturnType;
import dev.once.core.run.CachedMethod;
import dev.once.core.run.Outcome;
import dev.once.core.run.Run;
import dev.once.core.spi.Call;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.store.ResultStore;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.ConnectableFlux;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.SignalType;
import reactor.core.scheduler.Schedulers;
import reactor.util.concurrent.Queues;
import reactor.util.context.Context;
import reactor.util.function.Tuple2;

/**
 * {@code Flux}. Callers wait for a run as they would for a {@code Mono} until its first element, and from then on share
 * a replay of it. The elements are stored as a list if they end within the limit.
 */
public final class FluxReturnType implements AsyncReturnType {

    private static final int MAX_DEPARTURES = 1_000;

    private final int maxElements;

    /** The run's elements, each with its index. */
    private record Shared(Flux<Tuple2<Long, Object>> elements, Run run, AtomicInteger departures) {

        /** Each caller that left keeps a place in the replay, so a stream that never ends takes only so many. */
        void callerLeft() {
            if (departures.incrementAndGet() == MAX_DEPARTURES) {
                run.detach();
            }
        }
    }

    public FluxReturnType(int maxElements) {
        this.maxElements = maxElements;
    }

    @Override
    public boolean supports(Class<?> returnType) {
        return returnType == Flux.class;
    }

    @Override
    public boolean isDeferred() {
        return true;
    }

    @Override
    public boolean isMany() {
        return true;
    }

    @Override
    public Object memoize(CachedMethod cachedMethod, ResultStore store, Call call) {
        return ReactiveCaller.each(
                        cachedMethod,
                        store,
                        call.detach(),
                        (source, run, context) -> new Recording(cachedMethod, run).subscribe(source, context))
                .flatMapMany(caller -> Mono.<Outcome>create(sink -> caller.enter(sink, null))
                        .map(outcome -> replay(outcome, caller, cachedMethod))
                        .defaultIfEmpty(Flux.defer(caller::proceed))
                        .flatMapMany(Function.identity())
                        // Before the subscriber hears of the end, since a run that uses this one may end with that.
                        .doOnTerminate(caller::leave)
                        .doFinally(signal -> caller.leave()));
    }

    private static Flux<Object> replay(Outcome outcome, ReactiveCaller caller, CachedMethod cachedMethod) {
        Throwable failure = outcome.failure();
        if (failure != null) {
            return Flux.error(failure);
        }
        if (!(outcome.value() instanceof Shared shared)) {
            return Flux.fromIterable((List<?>) Objects.requireNonNull(outcome.value()));
        }
        // Neither the demand nor the elements of a caller who joined may run on a thread of another's.
        boolean joined = !caller.ownsRun();
        Executor elsewhere = caller.elsewhere();
        Flux<Tuple2<Long, Object>> elements = Flux.<Tuple2<Long, Object>>from(each -> shared.elements()
                        .subscribe(new ReplaySubscriber<>(
                                each, shared.run().dependencies(), joined ? elsewhere : Runnable::run, elsewhere)))
                .doOnCancel(shared::callerLeft);
        if (!joined) {
            return elements.map(Tuple2::getT2);
        }
        AtomicBoolean refused = new AtomicBoolean();
        Mono<Tuple2<Long, Object>> check = Mono.create(sink -> caller.mayReceive(shared.run(), admitted -> {
            refused.set(!admitted);
            if (admitted) {
                sink.success();
            } else {
                sink.error(cachedMethod.exception(
                        "joined a stream that turned out to be made for another caller",
                        "Call it again, and name in varyBy what it depends on"));
            }
        }));
        return checked(elements.publishOn(Schedulers.fromExecutor(elsewhere, true), Queues.XS_BUFFER_SIZE), check)
                .switchOnFirst((first, all) -> {
                    Tuple2<Long, Object> element = first.get();
                    if (element == null ? !refused.get() : element.getT1() == 0) {
                        return all.map(Tuple2::getT2);
                    }
                    // The stream is not for this caller, or the replay had already dropped its first elements.
                    caller.leave();
                    return all.take(1).onErrorComplete().thenMany(Flux.defer(() -> caller.runAlone(caller::proceed)));
                });
    }

    /** The body may read the user at any time, so every signal waits for a check. */
    private static <T> Flux<T> checked(Flux<T> signals, Mono<T> check) {
        return signals.onErrorResume(failure -> check.then(Mono.error(failure)))
                .concatMap(element -> check.thenReturn(element), 0)
                .concatWith(check);
    }

    @Override
    public Object perCaller(Function<@Nullable SubscriberContext, Object> make) {
        return Flux.deferContextual(context -> (Flux<?>) make.apply(new ContextValues(context, List.of())));
    }

    @Override
    public Object map(Object returned, UnaryOperator<Object> function) {
        return ((Flux<?>) returned).map(function);
    }

    @Override
    public Object afterwards(Object returned, Consumer<Optional<Object>> action) {
        return ((Flux<?>) returned)
                .doOnTerminate(() -> action.accept(Optional.empty()))
                .doFinally(signal -> {
                    if (signal == SignalType.CANCEL) {
                        action.accept(Optional.empty());
                    }
                });
    }

    /** One run's elements on their way to its callers. */
    private final class Recording {

        private final CachedMethod cachedMethod;
        private final Run run;
        private @Nullable List<Object> elements = new ArrayList<>();

        Recording(CachedMethod cachedMethod, Run run) {
            this.cachedMethod = cachedMethod;
            this.run = run;
        }

        void subscribe(Publisher<?> source, Context context) {
            AtomicReference<@Nullable Shared> unannounced = new AtomicReference<>();
            ConnectableFlux<Tuple2<Long, Object>> shared = Flux.<Object>from(source)
                    .contextWrite(ignored -> context)
                    .map(run::checkElement)
                    .doOnNext(element -> {
                        record(element);
                        Shared stream = unannounced.getAndSet(null);
                        if (stream != null) {
                            run.stream(stream);
                        }
                    })
                    .doOnError(run::fail)
                    .doOnComplete(this::complete)
                    .index()
                    .replay(Math.max(maxElements, 32));
            unannounced.set(new Shared(shared, run, new AtomicInteger()));
            shared.connect(connection -> run.onCancel(connection::dispose));
        }

        private void record(Object element) {
            if (elements != null && elements.size() == maxElements) {
                elements = null;
                run.detach();
                cachedMethod
                        .group()
                        .warnings()
                        .once(
                                "flux",
                                "emitted more than " + maxElements
                                        + " elements, so that run is not stored. Raise once.defaults.max-flux-elements if it should be");
            }
            if (elements != null) {
                elements.add(element);
            }
        }

        private void complete() {
            // A detached run stores nothing, whatever it is given.
            Outcome outcome = run.succeed(elements == null ? List.of() : Collections.unmodifiableList(elements));
            if (outcome.failure() instanceof RuntimeException faultyUnless) {
                throw faultyUnless;
            }
        }
    }
}
