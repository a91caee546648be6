package dev.once.integration.jdbc;

import dev.once.core.dependency.Dependencies;
import dev.once.core.flush.TableWrites;
import dev.once.integration.jdbc.catalog.Plan;
import dev.once.integration.jdbc.sql.Trait;
import dev.once.integration.transaction.SessionWatch;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One execution of a statement or a batch: what it reads, which counts before it is sent, and what it writes, which counts after. */
final class Execution {

    private final Session session;
    private final long schemaVersion;

    /** One for a statement. A batch has one for each change of its text. */
    private final List<Plan> plans = new ArrayList<>(1);

    private @Nullable Parameters parameters;
    private @Nullable TableWrites writes;

    Execution(Session session) {
        this.session = session;
        this.schemaVersion = session.databases().families().schemaVersion();
    }

    /** Adds a statement, with the values that are bound to it now. */
    @SuppressWarnings("ReferenceEquality") // Plans are cached, and one more in the list does no harm.
    void add(String sql, Parameters bound) {
        Plan plan = session.planner().plan(sql);
        if (plans.isEmpty() || plans.get(plans.size() - 1) != plan) {
            plans.add(plan);
        }
        parameters = bound;
        if (plan.writes()) {
            writes = writes != null
                    ? writes
                    : new TableWrites(session.databases().families());
            addWrites(plan, bound, writes);
        }
    }

    static void addWrites(Plan plan, Parameters bound, TableWrites writes) {
        if (plan.has(Trait.DDL)) {
            writes.schema();
        } else if (plan.has(Trait.WRITES_ANYTHING)) {
            writes.everything();
        }
        for (String table : plan.inserts()) {
            writes.newRows(table);
        }
        for (String table : plan.rewrites()) {
            writes.allRows(table);
        }
        for (Plan.KeyedWrite write : plan.keyedWrites()) {
            List<String> keys = bound.keys(write.parameters(), write.kind());
            if (keys == null) {
                writes.allRows(write.table());
            } else {
                for (String key : keys) {
                    writes.row(write.table(), key);
                }
            }
        }
    }

    boolean writes() {
        return writes != null;
    }

    /** Tells the current run what it reads, and returns what is to count the rows, if anything. */
    @Nullable
    RowCheck begin() {
        boolean readsRows = false;
        for (Plan plan : plans) {
            session.begin(plan);
            readsRows |= plan.readsRows();
        }
        RunReads reads = session.databases().runReads();
        for (Dependencies outer : SessionWatch.uninformedRuns()) {
            plans.forEach(plan -> reads.follow(outer, plan, null));
        }
        Dependencies run = Dependencies.current();
        if (run == null) {
            return null;
        }
        session.usedBy(run, readsRows);
        Plan.KeyedRead keyed = plans.size() == 1 && run.follows() ? plans.get(0).keyedRead() : null;
        for (Plan plan : plans) {
            reads.add(
                    run,
                    plan,
                    keyed == null ? null : keyed.table(),
                    session.planner().knownCatalog());
        }
        return keyed == null || parameters == null
                ? null
                : RowCheck.begin(run, session.databases().families().of(keyed.table()), keyed, parameters);
    }

    void end(boolean succeeded) {
        if (writes != null) {
            session.transaction().wrote(writes, schemaVersion);
        }
        for (Plan plan : plans) {
            session.end(plan, succeeded);
        }
    }

    /** Flushes its writes again, now that its results have been read. */
    void repeat() {
        if (writes != null) {
            session.databases().flusher().repeat(writes);
        }
    }
}
