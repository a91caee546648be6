package dev.once.core;

import dev.once.OnceScope;
import dev.once.core.control.MethodRegistry;
import dev.once.core.dependency.Dependencies;
import dev.once.core.dependency.VaryBy;
import dev.once.core.flush.FlushBatch;
import dev.once.core.flush.FlushRequest;
import dev.once.core.flush.FlushTarget;
import dev.once.core.flush.TransactionResolver;
import dev.once.core.result.ResultGuard;
import dev.once.core.run.BlockingCaller;
import dev.once.core.run.CachedMethod;
import dev.once.core.run.HitPath;
import dev.once.core.spi.Call;
import dev.once.core.spi.PersistenceContexts;
import dev.once.core.spi.RunListener;
import dev.once.core.spi.RunServices;
import dev.once.core.spi.RunTracer;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.spi.SubscriberTransactions;
import dev.once.core.spi.VaryByResolver;
import dev.once.core.store.Entry;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.MethodStats;
import dev.once.core.store.Policy;
import dev.once.core.store.ResultStore;
import dev.once.core.store.TransactionCheck;
import dev.once.core.support.BackgroundThreads;
import dev.once.core.support.MethodOrigin;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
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
    static final Policy FORGIVING = new Policy(
            OnceScope.INSTANCE,
            10,
            TTL,
            null,
            Duration.ofHours(1),
            null,
            false,
            List.of(),
            List.of(),
            false,
            List.of(),
            false,
            List.of(),
            Policy.TtlMode.SET,
            Policy.EarlyEnd.NONE,
            0);

    /** What a call answers in place of throwing. */
    static final int FAILED = -1;

    private static final String KEY = "A";
    private static final ThreadLocal<Integer> USER = new ThreadLocal<>();
    private static final List<VaryByResolver> SOURCES = List.of(new User());
    private static final BackgroundThreads IDLE = new BackgroundThreads(() -> null);
    private static final IOException FAILURE = new IOException();
    private static final MethodOrigin ORIGIN =
            new MethodOrigin(new StackTraceElement("Rig", "get", null, 0), "get", true, false);

    final AtomicInteger version = new AtomicInteger(1);
    final AtomicInteger runs = new AtomicInteger();
    final AtomicBoolean failNext = new AtomicBoolean();

    private final AtomicLong clock = new AtomicLong();
    private final MethodRegistry registry = new MethodRegistry();
    private final Memoized store;
    private final Memoized outer;
    private final Memoized standalone;

    private record Memoized(CachedMethod cachedMethod, ResultStore results) {}

    Rig(Policy policy) {
        store = addMethod("source", policy, CachedMethod.Kind.FOLLOWING);
        outer = addMethod("outer", PLAIN, CachedMethod.Kind.FOLLOWING);
        standalone = addMethod("standalone", PLAIN, CachedMethod.Kind.STANDALONE);
    }

    /** In a top-level class, where Lincheck can be told to leave it out. */
    static Rig preparedFor(Race race) {
        return race.prepare();
    }

    private Memoized addMethod(String name, Policy policy, CachedMethod.Kind kind) {
        MethodGroup method = registry.method("bean", name, policy);
        RunServices services = new RunServices(
                clock::get,
                TransactionResolver.NONE,
                null,
                List::of,
                IDLE,
                RunListener.NONE,
                RunTracer.NONE,
                SubscriberTransactions.NONE,
                PersistenceContexts.NONE,
                null,
                false);
        MemoizedOverload overload = method.newOverload(policy, ORIGIN, clock::get);
        return new Memoized(
                new CachedMethod(
                        overload,
                        services,
                        null,
                        null,
                        new VaryBy(overload, List.of(), List.of(), () -> SOURCES, true),
                        List.of(),
                        ResultGuard.plain(overload.method().warnings()),
                        null,
                        kind),
                overload.stores().of(this));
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

    /** The caller's own number, from a body that reads it without saying so. */
    int getAs(int user) {
        USER.set(user);
        try {
            return get(store, () -> {
                Dependencies.current().read("user");
                return USER.get();
            });
        } finally {
            USER.remove();
        }
    }

    /** The same as {@link #get()} through a second memoized method, which follows the first. */
    int getThroughOuter() {
        return get(outer, this::get);
    }

    /** One call, as an interceptor makes it. */
    private static int get(Memoized store, Callable<Integer> body) {
        Object key = store.cachedMethod().varyBy().apply(KEY, null);
        Entry entry = HitPath.find(store.results(), key, TransactionCheck.UNKNOWN);
        try {
            return (Integer)
                    (entry != null
                            ? entry.value()
                            : BlockingCaller.call(store.cachedMethod(), store.results(), key, new Body(body)));
        } catch (IOException failure) {
            return FAILED;
        } catch (Throwable unexpected) {
            throw Rig.<RuntimeException>unchanged(unexpected);
        }
    }

    void flush() {
        apply(FlushTarget.of(store.cachedMethod().group()));
    }

    /** The same through a method that follows nothing, and that a flush of both clears first. */
    int getThroughStandalone() {
        return get(standalone, this::get);
    }

    void flushBothMethods() {
        apply(
                FlushTarget.of(standalone.cachedMethod().group()),
                FlushTarget.of(store.cachedMethod().group()));
    }

    void forget() {
        apply(FlushTarget.ofKeys(store.cachedMethod().overload(), this, Set.of(KEY), true));
    }

    private static void apply(FlushTarget... targets) {
        new FlushBatch(List.of(new FlushRequest(() -> List.of(targets), List.of()))).apply(() -> {});
    }

    void setEnabled(boolean on) {
        registry.setSwitch("bean", on);
    }

    void expire() {
        clock.addAndGet(TTL.toNanos());
    }

    long countedCalls() {
        MethodStats stats = store.cachedMethod().group().stats();
        return stats.hits.sum() + stats.misses.sum() + stats.stale.sum() + stats.bypassed.sum();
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
        public Object key(SubscriberContext subscriber) {
            return KEY;
        }
    }

    private static final class User implements VaryByResolver {
        @Override
        public String name() {
            return "user";
        }

        @Override
        public Object value(SubscriberContext subscriber) {
            return USER.get();
        }
    }
}
