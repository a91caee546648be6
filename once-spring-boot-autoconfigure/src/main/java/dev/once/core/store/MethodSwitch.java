package dev.once.core.store;

import java.util.concurrent.atomic.AtomicInteger;

/** Whether a method is memoized, and whether its hits may skip the look at the caller's transaction. */
public final class MethodSwitch {

    /** The open transactions that have flushed. While there is one, a result made from others needs that look too. */
    private static final AtomicInteger FLUSHING = new AtomicInteger();

    /** One for each transaction with state for this method, and one while it is disabled. */
    private final AtomicInteger detours = new AtomicInteger();

    private volatile boolean enabled = true;

    public boolean isEnabled() {
        return enabled;
    }

    public synchronized void setEnabled(boolean on) {
        if (enabled != on) {
            detours.addAndGet(on ? -1 : 1);
            enabled = on;
        }
    }

    public void transactionBegan() {
        detours.incrementAndGet();
    }

    public void transactionEnded() {
        detours.decrementAndGet();
    }

    boolean allowsQuickHits() {
        return detours.get() == 0;
    }

    public static void addFlushingTransactions(int more) {
        FLUSHING.addAndGet(more);
    }

    static boolean isAnyTransactionFlushing() {
        return FLUSHING.get() > 0;
    }
}
