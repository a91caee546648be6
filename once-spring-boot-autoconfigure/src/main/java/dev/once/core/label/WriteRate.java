package dev.once.core.label;

import java.util.concurrent.TimeUnit;

/** Tells whether a table is written over 100 times a second. */
final class WriteRate {

    private static final int BUSY = 100;
    private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

    private long since = System.nanoTime();
    private long writes;
    private boolean wasBusy;

    synchronized void add(int more) {
        advance();
        writes += more;
    }

    /** Whether this second or the one before has seen that many. */
    synchronized boolean isBusy() {
        advance();
        return wasBusy || writes > BUSY;
    }

    private void advance() {
        long passed = System.nanoTime() - since;
        if (passed >= SECOND) {
            wasBusy = writes > BUSY && passed < 2 * SECOND;
            writes = 0;
            since += passed;
        }
    }
}
