package dev.once.integration.async;

import dev.once.core.dependency.Dependencies;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscriber;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;

/**
 * One caller of a shared replay. The replay asks its source for more only as its slowest subscriber does, and does not
 * look again when that one cancels. So a caller that cancels stays, and takes everything unseen until the run ends.
 */
final class ReplaySubscriber<T> implements CoreSubscriber<T>, Subscription {

    private final Dependencies run;
    private final Executor requests;
    private final Executor elsewhere;
    private volatile @Nullable Subscriber<? super T> caller;
    private volatile @Nullable Subscription replay;

    /** The source may emit on whichever thread asks for more, so {@code requests} says where the caller's demand runs. */
    ReplaySubscriber(Subscriber<? super T> caller, Dependencies run, Executor requests, Executor elsewhere) {
        this.caller = caller;
        this.run = run;
        this.requests = requests;
        this.elsewhere = elsewhere;
    }

    @Override
    public void onSubscribe(Subscription subscription) {
        replay = subscription;
        tell(listener -> listener.onSubscribe(this));
    }

    @Override
    public void request(long count) {
        requests.execute(() -> Objects.requireNonNull(replay).request(count));
    }

    @Override
    public void cancel() {
        caller = null;
        elsewhere.execute(() -> Objects.requireNonNull(replay).request(Long.MAX_VALUE));
    }

    @Override
    public void onNext(T element) {
        tell(listener -> listener.onNext(element));
    }

    @Override
    public void onError(Throwable failure) {
        tell(listener -> listener.onError(failure));
    }

    @Override
    public void onComplete() {
        tell(Subscriber::onComplete);
    }

    private void tell(Consumer<Subscriber<? super T>> signal) {
        Subscriber<? super T> listener = caller;
        if (listener != null) {
            run.outside(() -> signal.accept(listener));
        }
    }
}
