package dev.once.integration.jdbc;

import dev.once.core.dependency.Dependencies;
import dev.once.core.label.FlushClock;
import dev.once.integration.jdbc.catalog.Plan;
import dev.once.integration.jdbc.sql.Trait;
import java.sql.Connection;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What Once knows of a connection while the application holds it, and what that means for the runs that use it. Like the
 * connection, it is used by one thread at a time.
 */
final class Session {

    private final Databases databases;
    private final ConnectionTransaction transaction;
    private final ConnectionPlanner planner;

    /** The session of the source behind this one's, if that is watched too. */
    private @Nullable Session inner;

    private boolean escaped;
    private boolean readUser;

    /** All that was read through it, for a cache that lives as long as the connection is held. */
    private Collection<String> tablesRead = List.of();

    private boolean readAnything;
    private long firstRead = FlushClock.NEVER;

    Session(Connection connection, Object source, Databases databases) {
        this.databases = databases;
        this.transaction = new ConnectionTransaction(connection, databases);
        this.planner = new ConnectionPlanner(connection, source, databases, transaction);
    }

    Databases databases() {
        return databases;
    }

    ConnectionTransaction transaction() {
        return transaction;
    }

    ConnectionPlanner planner() {
        return planner;
    }

    /** The session that watches this connection's statements, as far as those have shown. */
    Session innermost() {
        return inner != null ? inner.innermost() : this;
    }

    void noteUser(boolean read) {
        readUser |= read;
    }

    /** Leaves the statements to the session behind this one. */
    void delegateTo(Session watching) {
        inner = watching;
        watching.noteUser(readUser);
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
        transaction.before(plan);
        planner.before(plan);
        if (plan.readsRows()) {
            firstRead = Math.min(firstRead, FlushClock.now());
            readAnything |= plan.has(Trait.READS_ANYTHING);
            noteTables(plan.reads());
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
        } else if (readsRows && transaction.isUnsafeFor(run)) {
            RunReads.refuse(
                    run,
                    "reads through a transaction that has written or began before the call, and whose rules Once "
                            + "cannot apply. Let Spring manage that transaction, and leave transactional = true");
        }
    }

    /** Makes a run depend on all that was read so far, and tells when the first of that was. */
    long addReadsTo(@Nullable Dependencies run) {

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

    /** Hears that the caller has got at the driver's own object. Until the connection is closed, it may write anything. */
    void escape() {
        databases.warnOfUnwrap();
        escaped = true;
        transaction.writeAnything();
        Dependencies run = Dependencies.current();
        if (run != null) {
            usedBy(run, true);
        }
    }

    /** Hears that writes may have been committed or undone, and whether the transaction has {@code ended}. */
    void settle(boolean ended) {
        transaction.settle(ended, escaped);
    }
}
