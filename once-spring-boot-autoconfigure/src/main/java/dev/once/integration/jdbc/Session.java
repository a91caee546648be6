package dev.once.integration.jdbc;

import dev.once.core.dependency.Dependencies;
import dev.once.core.flush.TableWrites;
import dev.once.core.flush.TransactionState;
import dev.once.core.label.FlushClock;
import dev.once.core.support.Log;
import dev.once.integration.jdbc.catalog.Catalog;
import dev.once.integration.jdbc.catalog.CatalogReader;
import dev.once.integration.jdbc.catalog.Plan;
import dev.once.integration.jdbc.sql.Dialect;
import dev.once.integration.jdbc.sql.Sql;
import dev.once.integration.jdbc.sql.Trait;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What Once knows of a connection while the application holds it: its database, and its open transaction. As the connection,
 * it is used by one thread at a time.
 *
 * <p>A transaction's writes are flushed again whenever some of them may have been committed or undone. They are forgotten only
 * when it has ended for certain. Spring's transaction repeats them too, since under JTA no connection sees the commit.
 */
final class Session {

    /** A transaction, from its first statement that reads or writes. */
    private static final class Transaction {
        final long began = FlushClock.now();
        final boolean beganInRun = Dependencies.current() != null;

        @Nullable
        TableWrites writes;

        long schemaVersion;
    }

    private final Connection connection;
    private final Object source;
    private final Databases databases;
    private @Nullable CatalogCache catalogs;
    private @Nullable Transaction transaction;

    /** The session of the source behind this one's, if that is watched too. */
    private @Nullable Session inner;

    /** Whether SQL has begun a transaction, which a driver in auto-commit mode may not know. */
    private boolean begunBySql;

    /** Whether each statement of the transaction sees all that is committed, if that has been asked. */
    private @Nullable Boolean readsLatest;

    /** A statement before which the catalog was due, and could not be read. */
    private @Nullable String postponed;

    private boolean autoCommitUnknown;
    private boolean escaped;
    private boolean readUser;

    /** All that was read through it, for a cache that lives as long as the connection is held. */
    private Collection<String> tablesRead = List.of();

    private boolean readAnything;
    private long firstRead = FlushClock.NEVER;

    Session(Connection connection, Object source, Databases databases) {
        this.source = source;
        this.connection = connection;
        this.databases = databases;
    }

    Databases databases() {
        return databases;
    }

    void noteUser(boolean read) {
        readUser |= read;
    }

    /** Leaves the statements to the session behind this one. */
    void delegateTo(Session watching) {
        inner = watching;
        watching.noteUser(readUser);
    }

    /** What a statement reaches. It may read the catalog first, and never throws. */
    Plan plan(String text) {
        try {
            CatalogCache cache = catalogs();
            Statements.Entry statement = databases.statements().read(text, cache.dialect());
            Sql sql = statement.sql();
            if (sql.names().isEmpty()) {
                return statement.planIn(null, cache.temporaryTables());
            }
            boolean inRun = Dependencies.current() != null;
            CatalogCache.Reader reader = (dialect, temporary) -> {
                postponed = text;
                return mayReadCatalogBefore(sql, dialect) ? readCatalog(dialect, temporary) : null;
            };
            Catalog catalog = hasOwnCatalog(cache.dialect()) ? null : cache.get(reader, inRun);
            Plan plan = statement.planIn(catalog, cache.temporaryTables());
            if (!plan.unknown().isEmpty() && (inRun || plan.writes())) {
                plan = statement.planIn(cache.lookFor(plan.unknown(), reader), cache.temporaryTables());
            }
            return plan;
        } catch (SQLException | RuntimeException e) {
            // Mostly the connection is broken, and the statement is about to fail by itself.
            Log.debug(() ->
                    "Once could not place a statement, after " + e.getClass().getName());
            return Plan.without(Sql.ANYTHING, Set.of());
        }
    }

    private CatalogCache catalogs() throws SQLException {
        if (catalogs == null) {
            catalogs = databases.catalogsOf(source, connection.getMetaData());
        }
        return catalogs;
    }

    /** Reads the catalog again, unless it has a table. */
    void lookFor(String table) throws SQLException {
        if (inner != null) {
            inner.lookFor(table);
            return;
        }
        CatalogCache.Reader reader =
                (dialect, temporary) -> transaction == null && !begunBySql ? readCatalog(dialect, temporary) : null;
        Catalog catalog = catalogs().get(reader, true);
        if (catalog != null && !catalog.names().contains(table)) {
            catalogs().lookFor(Set.of(table), reader);
        }
    }

    @Nullable
    Catalog knownCatalog() {
        return catalogs == null ? null : catalogs.current();
    }

    /** Whether its transaction holds DDL that others do not see yet. H2 and MySQL commit theirs at once. */
    private boolean hasOwnCatalog(Dialect dialect) {
        return transaction != null
                && transaction.writes != null
                && transaction.writes.changesSchema()
                && dialect != Dialect.H2
                && dialect != Dialect.MYSQL;
    }

    /**
     * A snapshot that exists may show an old catalog. And in MySQL, reading the catalog takes one, which a statement that
     * locks or writes would have left until later.
     */
    private boolean mayReadCatalogBefore(Sql next, Dialect dialect) throws SQLException {
        if (next.has(Trait.FOLLOWS_PREVIOUS)) {
            return false;
        }
        boolean takesSnapshot = dialect == Dialect.POSTGRESQL || next.isPlainRead();
        return (dialect != Dialect.POSTGRESQL && dialect != Dialect.MYSQL)
                || (transaction == null && (takesSnapshot || !isInTransaction()))
                || readsLatest();
    }

    private boolean readsLatest() throws SQLException {
        if (readsLatest == null) {
            readsLatest = connection.getTransactionIsolation() <= Connection.TRANSACTION_READ_COMMITTED;
        }
        return readsLatest;
    }

    private Catalog readCatalog(Dialect dialect, Set<String> temporaryTables) throws SQLException {
        postponed = null;
        noteTransaction();
        return CatalogReader.read(connection, dialect, begunBySql || !connection.getAutoCommit(), temporaryTables);
    }

    /** Reads the catalog now if a statement had to do without, so that the next holder of a connection need not. */
    void beforeClose() {
        if (postponed != null && !isInTransaction()) {
            plan(postponed);
        }
        postponed = null;
    }

    private void noteTransaction() {
        if (transaction == null && isInTransaction()) {
            transaction = new Transaction();
        }
    }

    /** A body may catch the failure, and return what holds only until its table exists. */
    void couldNotPrepare() {
        Dependencies run = Dependencies.current();
        if (run != null) {
            run.follow(databases.families().anyTable());
        }
    }

    /** Hears that a statement is about to be sent. */
    void begin(Plan plan) {
        if (plan.has(Trait.BEGINS)) {
            begunBySql = true;
        }
        autoCommitUnknown |= plan.has(Trait.SETS_AUTOCOMMIT);
        if (plan.readsRows() || plan.writes() || plan.has(Trait.BEGINS)) {
            noteTransaction();
        }
        if (plan.readsRows()) {
            firstRead = Math.min(firstRead, FlushClock.now());
            readAnything |= plan.has(Trait.READS_ANYTHING);
            noteTables(plan.reads());
        }
        if (catalogs != null && !plan.temporaryTables().isEmpty()) {
            catalogs.addTemporaryTables(plan.temporaryTables());
        }
    }

    /** Most connections are held for one statement, and need no set. */
    private void noteTables(List<String> tables) {
        if (tablesRead.isEmpty()) {
            tablesRead = tables;
        } else {
            tablesRead = tablesRead instanceof HashSet ? tablesRead : new HashSet<>(tablesRead);
            tablesRead.addAll(tables);
        }
    }

    private boolean isInTransaction() {
        return begunBySql || autoCommitUnknown || !isAutoCommit();
    }

    private boolean isAutoCommit() {
        try {
            return connection.getAutoCommit();
        } catch (SQLException e) {
            return false;
        }
    }

    /** Hears that a statement has ended, after its writes have been flushed. */
    void end(Plan plan, boolean succeeded) {
        if (plan.has(Trait.SETTLES_WRITES)) {
            settle(succeeded && plan.has(Trait.ENDS));
        }
    }

    /** Tells a run that it sends a statement through this connection. */
    void usedBy(Dependencies run, boolean readsRows) {
        if (readUser) {
            run.inherit(UserReads.NAME, "its connection, since the data source read it");
        }
        if (escaped) {
            RunReads.refuse(
                    run, "uses a connection that was unwrapped, behind which Once sees nothing. Unwrap another one");
        } else if (readsRows && transaction != null && isUnsafe(transaction, run)) {
            RunReads.refuse(
                    run,
                    "reads through a transaction that has written or began before the call, and whose rules Once "
                            + "cannot apply. Let Spring manage that transaction, and leave transactional = true");
        }
    }

    /** Spring's transaction vouches for any that is no older: the core compares each result with the flushes since its start. */
    private boolean isUnsafe(Transaction own, Dependencies run) {
        TransactionState managed = databases.flusher().currentTransaction();
        boolean vouched = managed != null && managed.began() <= own.began;
        if (vouched && run.overload().policy().transactional()) {
            return false;
        }
        return own.writes != null || own.began < run.began() || (!own.beganInRun && !vouched);
    }

    /** Makes a run depend on all that was read so far, and tells when the first of that was. */
    long addReadsTo(@Nullable Dependencies run) {
        if (inner != null) {
            return inner.addReadsTo(run);
        }
        if (run != null) {
            usedBy(run, false);
            tablesRead.forEach(
                    table -> run.follow(databases.families().of(table).whole()));
            if (readAnything) {
                run.follow(databases.families().anyTable());
            }
        }
        return firstRead;
    }

    /** Flushes writes that were planned under this version of the schema. */
    void wrote(TableWrites writes, long schemaVersion) {
        if (schemaVersion != databases.families().schemaVersion()) {
            // A new trigger or cascade may have come between the plan and the write.
            writes.everything();
        }
        if (transaction != null) {
            if (transaction.writes == null) {
                transaction.writes = new TableWrites(databases.families());
                transaction.schemaVersion = schemaVersion;
            }
            transaction.writes.addAll(writes);
        }
        databases.flusher().apply(writes);
    }

    /** Flushes a write that Once cannot place. */
    void writeAnything() {
        noteTransaction();
        TableWrites writes = new TableWrites(databases.families());
        writes.everything();
        wrote(writes, databases.families().schemaVersion());
    }

    /** Hears that the caller has got at the driver's own object. Until the connection is closed, it may write anything. */
    void escape() {
        databases.warnOfUnwrap();
        escaped = true;
        writeAnything();
        Dependencies run = Dependencies.current();
        if (run != null) {
            usedBy(run, true);
        }
    }

    /** Whether turning auto-commit on would end a transaction. */
    boolean commitsOnAutoCommit() {
        return transaction != null && !isAutoCommit();
    }

    /** Hears that writes may have been committed or undone, and whether the transaction has {@code ended}. */
    void settle(boolean ended) {
        TableWrites writes = transaction == null ? null : transaction.writes;
        boolean schemaMoved = writes != null
                && Objects.requireNonNull(transaction).schemaVersion
                        != databases.families().schemaVersion();
        if (ended) {
            transaction = null;
            begunBySql = false;
            readsLatest = null;
        }
        if (escaped || schemaMoved) {
            writes = writes != null ? writes : new TableWrites(databases.families());
            writes.everything();
        }
        if (writes != null) {
            databases.flusher().repeat(writes);
        }
    }
}
