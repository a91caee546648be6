package dev.once.core.store;

import java.lang.ref.WeakReference;
import java.util.List;
import java.util.function.ObjLongConsumer;
import java.util.stream.Stream;

/** How long a method's runs of one outcome took. It tells timers of each run, also of those from before they came. */
public final class RunTimes {

    /** Weakly, since a function's statistics outlive the context whose registry has the timer. */
    private record Subscriber<T>(WeakReference<T> timer, ObjLongConsumer<T> recorder) {

        void record(long nanos) {
            T alive = timer.get();
            if (alive != null) {
                recorder.accept(alive, nanos);
            }
        }
    }

    private List<Subscriber<?>> subscribers = List.of();
    private long count;
    private long total;
    private long longest;

    RunTimes() {}

    void add(long nanos) {
        List<Subscriber<?>> told;
        // Under one lock with subscribing, so that a timer gets each run once.
        synchronized (this) {
            count++;
            total += nanos;
            longest = Math.max(longest, nanos);
            told = subscribers;
        }
        for (Subscriber<?> subscriber : told) {
            subscriber.record(nanos);
        }
    }

    /**
     * Records every run in the timer, unless it has subscribed before. Of the earlier runs it gets the right count,
     * total and longest; the others are recorded at their mean.
     */
    public <T> void subscribe(T timer, ObjLongConsumer<T> recorder) {
        long runs;
        long first;
        long rest;
        synchronized (this) {
            if (subscribers.stream().anyMatch(each -> each.timer().get() == timer)) {
                return;
            }
            subscribers = Stream.concat(
                            subscribers.stream().filter(each -> each.timer().get() != null),
                            Stream.of(new Subscriber<>(new WeakReference<>(timer), recorder)))
                    .toList();
            runs = count;
            first = longest;
            rest = total - longest;
        }
        if (runs > 0) {
            recorder.accept(timer, first);
        }
        for (long left = runs - 1; left > 0; left--) {
            long mean = rest / left;
            recorder.accept(timer, mean);
            rest -= mean;
        }
    }
}
