package dev.once.core;

import dev.once.OnceScope;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** The core without Spring, on a clock that the test moves, in front of a source whose version the test raises. */
final class Rig {

    /** Short, so that an expiry does not look like a wait worth a warning, which Lincheck would step through. */
    private static final Duration TTL = Duration.ofSeconds(5);

    static final Policy PLAIN = Policy.plain(10, null, null);
    static final Policy EXPIRING = Policy.plain(10, TTL, null);
    static final Policy FORGIVING =
            new Policy(OnceScope.INSTANCE, 10, TTL, null, Duration.ofHours(1), null, false, List.of(), List.of());

    /** What a call answers in place of throwing. */
    static final int FAILED = -1;

    private static final String KEY = "A";
    private static final Background IDLE = new Background(() -> null);
    private static final IOException FAILURE = new IOException();
    private static final Site.Origin ORIGIN = new Site.Origin(new StackTraceElement("Rig", "get", null, 0), false);

    final AtomicInteger version = new AtomicInteger(1);
    final AtomicInteger runs = new AtomicInteger();
    final AtomicBoolean failNext = new AtomicBoolean();

    private final AtomicLong clock = new AtomicLong();
    private final Registry registry = new Registry();
    private final Store store;
    private final Store outer;

    Rig(Policy policy) {
        store = addMethod("source", policy);
        outer = addMethod("outer", PLAIN);
    }

    /** In a top-level class, where Lincheck can be told to leave it out. */
    static Rig preparedFor(Race race) {
        return race.prepare();
    }

    private Store addMethod(String name, Policy policy) {
        MemoMethod method = registry.method("bean", name, policy);
        Facilities facilities = new Facilities(clock::get, Transactions.NONE, IDLE, RunWatcher.NONE);
        return method.newSite(policy, ORIGIN, facilities, null, null).storeOf(this);
    }

    /** The source's version, memoized. */
    int get() {
        return get(store, () -> {
            runs.incrementAndGet();
            if (failNext.getAndSet(false)) {
                throw FAILURE;
            }
            return version.get();
        });
    }

    /** The same through a second memoized method, which a flush clears first. */
    int getThroughOuter() {
        return get(outer, this::get);
    }

    /** One call, as an interceptor makes it. */
    private static int get(Store store, Callable<Integer> body) {
        Entry entry = store.hit(KEY);
        try {
            return (Integer) (entry != null ? entry.value() : BlockingCaller.call(store, KEY, new Body(body)));
        } catch (IOException failure) {
            return FAILED;
        } catch (Throwable unexpected) {
            throw Rig.<RuntimeException>unchanged(unexpected);
        }
    }

    /** The step of a pass that reaches one store. A whole pass makes each schedule ten times as slow. */
    void flush() {
        store.flush(null);
    }

    void flushBothMethods() {
        List<MemoMethod> methods = List.of(outer.site().method(), store.site().method());
        new Pass(List.of(new Flush(methods, null, Map.of(), null))).apply(change -> {});
    }

    void forget() {
        store.flush(Selection.of(Set.of(KEY)));
    }

    void setEnabled(boolean on) {
        registry.setSwitch("bean", on);
    }

    void expire() {
        clock.addAndGet(TTL.toNanos());
    }

    long countedCalls() {
        Figures figures = store.site().method().figures();
        return figures.hits.sum() + figures.misses.sum() + figures.stale.sum() + figures.bypassed.sum();
    }

    /** The model checker ends a thread with an error of its own, which must not be wrapped. */
    @SuppressWarnings("unchecked")
    private static <X extends Throwable> X unchanged(Throwable failure) throws X {
        throw (X) failure;
    }

    private record Body(Callable<Integer> body) implements Call {

        @Override
        public Object proceed() throws Exception {
            return body.call();
        }

        @Override
        public Object key(Ambient ambient) {
            return KEY;
        }
    }
}
