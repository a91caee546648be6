package dev.once.core.store;

import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Keeps the estimated size of results within {@code once.max-memory}. A JVM has one heap, so all contexts with the same
 * limit share one budget.
 *
 * <p>It keeps no running total, which a store that is collected with its owner would leave too high. It only knows how much
 * room was left when it last counted. The caller whose result uses that up counts again, and evicts.
 *
 * <p>That caller holds this budget's lock and takes the stores' locks, one at a time. So a store reports growth only after it
 * has released its own. Others who find no room wait, or they could fill the heap meanwhile.
 */
public final class MemoryBudget {

    private static final Map<Long, MemoryBudget> BY_LIMIT = new ConcurrentHashMap<>();

    private final long limit;

    /** The least growth between two counts, so that a full budget does not make every miss count. */
    private final long step;

    private final AtomicLong room;
    private final ReentrantLock counting = new ReentrantLock();

    /** Weakly, since a budget outlives contexts and classes. Guarded by itself. */
    private final Set<MemoryHolder> members = Collections.newSetFromMap(new WeakHashMap<>());

    private MemoryBudget(long limit) {
        this.limit = limit;
        this.step = limit / 32;
        this.room = new AtomicLong(limit);
    }

    /** The budget of so many bytes. {@link Long#MAX_VALUE} is no limit. */
    public static MemoryBudget of(long limit) {
        return BY_LIMIT.computeIfAbsent(limit, MemoryBudget::new);
    }

    /** The budget of a context that sets none: a quarter of the heap. */
    public static MemoryBudget byDefault() {
        return of((long) ((double) Runtime.getRuntime().maxMemory() / 100.0 * 25));
    }

    long limit() {
        return limit;
    }

    void join(MemoryHolder member) {
        synchronized (members) {
            members.add(member);
        }
    }

    void leave(MemoryHolder member) {
        synchronized (members) {
            members.remove(member);
        }
    }

    /** Makes the next result that is stored count again. */
    void recount() {
        room.updateAndGet(left -> Math.min(left, 0));
    }

    /** Hears that a store has grown. The caller holds no store's lock. */
    void grew(long bytes) {
        if (limit == Long.MAX_VALUE || room.addAndGet(-bytes) >= 0 || !lock()) {
            return;
        }
        try {
            long before = room.get();
            if (before < 0) {
                // What others store during the count stays taken off.
                room.addAndGet(makeRoom() - before);
            }
        } finally {
            counting.unlock();
        }
    }

    /** The wait has an end, because a key's {@code equals} runs under a store's lock and may call a memoized method. */
    private boolean lock() {
        try {
            return counting.tryLock() || counting.tryLock(1, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** Memory outside the heap, which a result holds through a direct buffer. Loaded at the first count. */
    private static final class Buffers {

        private static final List<BufferPoolMXBean> POOLS =
                ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class);

        static long inUse() {
            return POOLS.stream().mapToLong(BufferPoolMXBean::getTotalCapacity).sum();
        }
    }

    /** Evicts if it must, and tells how much may be stored before the next count. */
    private long makeRoom() {
        Runtime runtime = Runtime.getRuntime();
        if (runtime.totalMemory() - runtime.freeMemory() + Buffers.inUse() <= limit) {
            // Results that share objects are estimated too high. They cannot hold more than is in use.
            return step;
        }
        List<MemoryHolder> all;
        synchronized (members) {
            all = List.copyOf(members);
        }
        MemoryShares shares = new MemoryShares(all);
        long free = limit - shares.total();
        return Math.max(step, free < step ? free + shares.evict(2 * step - free) : free);
    }
}
