package dev.once.core.store;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Whether a method is memoized, and whether its hits may skip the look at the caller's transaction. */
public final class MethodSwitch {

    /** The open transactions that have flushed. While there is one, a result made from others needs that look too. */
    private static final AtomicInteger FLUSHING = new AtomicInteger();

    /** One for each transaction with state for this method, and one while it is disabled. */
    private final AtomicInteger detours = new AtomicInteger();

    private volatile boolean enabled = true;

    /** Asked on each call, because a node that was paused must not serve before some timer has run. */
    private volatile @Nullable BooleanSupplier condition;

    /** Whether calls are memoized at this moment. */
    public boolean isEnabled() {
        return enabled && holds();
    }

    /** Where an operator has put the switch. */
    public boolean isOn() {
        return enabled;
    }

    /** Memoizes only while this holds. */
    public void require(@Nullable BooleanSupplier required) {
        condition = required;
    }

    private boolean holds() {
        BooleanSupplier required = condition;
        return required == null || required.getAsBoolean();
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
        return detours.get() == 0 && holds();
    }

    public static void addFlushingTransactions(int more) {
        FLUSHING.addAndGet(more);
    }

    static boolean isAnyTransactionFlushing() {
        return FLUSHING.get() > 0;
    }
}
