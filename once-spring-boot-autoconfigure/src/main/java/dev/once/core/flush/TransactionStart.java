package dev.once.core.flush;

import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * What was known when a transaction began.
 *
 * @param time of the flush clock. The transaction may read a snapshot from before later flushes.
 * @param outerWriter takes work for the end of another manager's read-write transaction that this one runs inside, if
 *     there is one. Its connection is still in use, so this transaction's commit makes nothing safe to share.
 */
public record TransactionStart(long time, @Nullable Executor outerWriter) {}
