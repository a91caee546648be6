package dev.once.core.store;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;

/** The flushes of one method: when the last one began, and which are under way. */
public final class FlushLog {

    /** A flush that has begun. */
    public interface Active {
        boolean covers(MethodGroup method, ResultStore store, Object key);

        boolean isUnderWay();
    }

    private final AtomicLong last = new AtomicLong();
    private final List<Active> active = new CopyOnWriteArrayList<>();

    public void began(Active flush, long number) {
        last.accumulateAndGet(number, Math::max);
        active.add(flush);
    }

    public void ended(Active flush) {
        active.remove(flush);
    }

    public boolean hasAnySince(long flushCount) {
        return last.get() > flushCount;
    }

    public List<Active> underWay() {
        return active;
    }
}
