package dev.once.sample.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.sample.support.Answer;
import dev.once.sample.support.SampleClient;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/**
 * One memoized bean, and what its flushes and its switch promise. A result that anyone had seen before a flush began is
 * wrong in a call that starts after that flush, and while the bean is disabled, no result may be seen twice.
 */
final class Bean {

    private static final AtomicLong CLOCK = new AtomicLong();

    private final SampleClient sample;
    private final String name;
    private final String runField;
    private final List<String> flushPaths;
    private final LongAdder calls = new LongAdder();

    private final Map<String, Long> firstSeen = new ConcurrentHashMap<>();
    private volatile long lastFlushBegan;

    /** Odd while the bean is surely disabled. */
    private final AtomicLong switchings = new AtomicLong();

    /** The answers' {@code runField} differs for each run of the method. */
    Bean(SampleClient sample, String name, String runField, String... flushPaths) {
        this.sample = sample;
        this.name = name;
        this.runField = runField;
        this.flushPaths = List.of(flushPaths);
    }

    /** Orders the flushes and the first sights of all beans' results. */
    static long now() {
        return CLOCK.incrementAndGet();
    }

    Answer call(String path) {
        return call(path, 0);
    }

    /** Sends a request that calls the memoized method once. {@code sourceFlushed} is when a flush of a source began. */
    Answer call(String path, long sourceFlushed) {
        long flushed = Math.max(lastFlushBegan, sourceFlushed);
        long switched = switchings.get();
        calls.increment();
        Answer answer = sample.get(path);
        Long seen = answer.status() == 200 ? firstSeen.putIfAbsent(answer.field(runField), now()) : null;
        if (seen != null) {
            assertThat(seen).as("%s outlived a flush", answer.body()).isGreaterThan(flushed);
            assertThat(switched % 2 == 1 && switched == switchings.get())
                    .as("%s was remembered while disabled", answer.body())
                    .isFalse();
        }
        return answer;
    }

    void flush(Random random) {
        long began = now();
        sample.delete("/actuator/once" + flushPaths.get(random.nextInt(flushPaths.size())))
                .ok();
        lastFlushBegan = began;
    }

    long lastFlushBegan() {
        return lastFlushBegan;
    }

    void disable() {
        sample.switchBean(name, false);
        switchings.incrementAndGet();
    }

    void enable() {
        switchings.incrementAndGet();
        sample.switchBean(name, true);
    }

    long distinctResults() {
        return firstSeen.size();
    }

    long meter(String meter, String result) {
        return (long) sample.meter(meter, name, result);
    }

    long bodyRuns() {
        return meter("once_gets_total", "miss") + meter("once_gets_total", "bypass");
    }

    void checkEachCallCountedOnce(String route, long nestedCalls) {
        assertThat((long) sample.meter("http_server_requests_seconds_count", route))
                .as("requests that the server saw for %s; if there are more, the client sent some again", route)
                .isEqualTo(calls.sum());
        assertThat((long) sample.meter("once_gets_total", name))
                .as("calls counted for %s", name)
                .isEqualTo(calls.sum() + nestedCalls);
    }

    String summary() {
        return "%s: %s requests; counted %d hit, %d miss, %d stale, %d bypass; %d failed runs, %d evicted by size"
                .formatted(
                        name,
                        calls,
                        meter("once_gets_total", "hit"),
                        meter("once_gets_total", "miss"),
                        meter("once_gets_total", "stale"),
                        meter("once_gets_total", "bypass"),
                        meter("once_loads_seconds_count", "failure"),
                        meter("once_evictions_total", "size"));
    }
}
