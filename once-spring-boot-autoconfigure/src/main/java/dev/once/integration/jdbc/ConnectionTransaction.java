package dev.once.integration.jdbc;

import dev.once.core.dependency.Dependencies;
import dev.once.core.flush.TableWrites;
import dev.once.core.flush.TransactionState;
import dev.once.core.label.FlushClock;
import dev.once.integration.jdbc.catalog.Plan;
import dev.once.integration.jdbc.sql.Trait;
import java.sql.Connection;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * The transaction that one connection has open, if any.
 *
 * <p>Its writes are flushed again whenever some of them may have been committed or undone. They are forgotten only when it has
 * ended for certain. Spring's transaction repeats them too, since under JTA no connection sees the commit.
 */
final class ConnectionTransaction {

    /** A transaction, from its first statement that reads or writes. */
    private static final class Open {
        final long began = FlushClock.now();
        final boolean beganInRun = Dependencies.current() != null;

        @Nullable
        TableWrites writes;

        long schemaVersion;
    }

    private final Connection connection;
    private final Databases databases;
    private @Nullable Open open;

    /** Whether SQL has begun a transaction, which a driver in auto-commit mode may not know. */
    private boolean begunBySql;

    /** Whether each statement of the transaction sees all that is committed, if that has been asked. */
    private @Nullable Boolean readsLatest;

    private boolean autoCommitUnknown;

    ConnectionTransaction(Connection connection, Databases databases) {
        this.connection = connection;
        this.databases = databases;
    }

    /** Hears that a statement is about to be sent. */
    void before(Plan plan) {
        begunBySql |= plan.has(Trait.BEGINS);
        autoCommitUnknown |= plan.has(Trait.SETS_AUTOCOMMIT);
        if (plan.readsRows() || plan.writes() || plan.has(Trait.BEGINS)) {
            noteAccess();
        }
    }

    /** Hears of a read or write, with which a transaction may begin. */
    void noteAccess() {
        if (open == null && coversNextStatement()) {
            open = new Open();
        }
    }

    boolean isOpen() {
        return open != null;
    }

    boolean isBegunBySql() {
        return begunBySql;
    }

    /** Whether the next statement may be part of a transaction. */
    boolean coversNextStatement() {
        return begunBySql || autoCommitUnknown || !isAutoCommit();
    }

    /** Whether turning auto-commit on would end it. */
    boolean endsOnAutoCommit() {
        return open != null && !isAutoCommit();
    }

    private boolean isAutoCommit() {
        try {
            return connection.getAutoCommit();
        } catch (SQLException e) {
            return false;
        }
    }

    boolean readsLatest() throws SQLException {
        if (readsLatest == null) {
            readsLatest = connection.getTransactionIsolation() <= Connection.TRANSACTION_READ_COMMITTED;
        }
        return readsLatest;
    }

    boolean hasChangedSchema() {
        return open != null && open.writes != null && open.writes.changesSchema();
    }

    /** Whether a run that reads through it may see what other callers would not. */
    boolean isUnsafeFor(Dependencies run) {
        if (open == null) {
            return false;
        }
        // Spring's transaction covers any that is no older, since the core compares each result with the flushes after
        // its start.
        TransactionState managed = databases.flusher().currentTransaction();
        boolean covered = managed != null && managed.began() <= open.began;
        if (covered && run.overload().policy().transactional()) {
            return false;
        }
        return open.writes != null || open.began < run.began() || (!open.beganInRun && !covered);
    }

    /** Flushes writes that were planned under this version of the schema. */
    void wrote(TableWrites writes, long schemaVersion) {
        if (schemaVersion != databases.families().schemaVersion()) {
            // A new trigger or cascade may have come between the plan and the write.
            writes.everything();
        }
        if (open != null) {
            if (open.writes == null) {
                open.writes = new TableWrites(databases.families());
                open.schemaVersion = schemaVersion;
            }
            open.writes.addAll(writes);
        }
        databases.flusher().apply(writes);
    }

    /** Flushes a write that Once cannot place. */
    void writeAnything() {
        noteAccess();
        TableWrites writes = new TableWrites(databases.families());
        writes.everything();
        wrote(writes, databases.families().schemaVersion());
    }

    /**
     * Hears that writes may have been committed or undone.
     *
     * @param ended whether the transaction is over for certain
     * @param unseenWrites whether the connection may have written what Once did not see
     */
    void settle(boolean ended, boolean unseenWrites) {
        Open last = open;
        if (ended) {
            open = null;
            begunBySql = false;
            readsLatest = null;
        }
        TableWrites writes = last == null ? null : last.writes;
        boolean schemaMoved = last != null
                && writes != null
                && last.schemaVersion != databases.families().schemaVersion();
        if (unseenWrites || schemaMoved) {
            writes = writes != null ? writes : new TableWrites(databases.families());
            writes.everything();
        }
        if (writes != null) {
            databases.flusher().repeat(writes);
        }
    }
}
