package dev.once.core.flush;

import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * What was known when a transaction began.
 *
 * @param flushCount {@link #flushesSoFar()} at that moment. The transaction may read a snapshot from before later flushes.
 * @param outerWriter takes work for the end of another manager's read-write transaction that this one runs inside, if
 *     there is one. Its connection is still in use, so this transaction's commit makes nothing safe to share.
 */
public record TransactionStart(long flushCount, @Nullable Executor outerWriter) {

    public static long flushesSoFar() {
        return FlushBatch.COUNT.get();
    }
}
