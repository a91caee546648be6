package dev.once.async;

import java.util.Objects;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscriber;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;

/**
 * One caller of a shared replay. The replay asks its source for more only as its slowest subscriber does, and does not
 * look again when that one cancels. So a caller that cancels stays, and takes everything unseen until the run ends.
 */
final class Follower<T> implements CoreSubscriber<T>, Subscription {

    private final Subscriber<? super T> caller;
    private final Executor executor;
    private volatile @Nullable Subscription replay;
    private volatile boolean gone;

    Follower(Subscriber<? super T> caller, Executor executor) {
        this.caller = caller;
        this.executor = executor;
    }

    @Override
    public void onSubscribe(Subscription subscription) {
        replay = subscription;
        caller.onSubscribe(this);
    }

    @Override
    public void request(long count) {
        Objects.requireNonNull(replay).request(count);
    }

    @Override
    public void cancel() {
        gone = true;
        // The source may emit on the requesting thread, and this one belongs to the caller who left.
        executor.execute(() -> request(Long.MAX_VALUE));
    }

    @Override
    public void onNext(T element) {
        if (!gone) {
            caller.onNext(element);
        }
    }

    @Override
    public void onError(Throwable failure) {
        if (!gone) {
            caller.onError(failure);
        }
    }

    @Override
    public void onComplete() {
        if (!gone) {
            caller.onComplete();
        }
    }
}
