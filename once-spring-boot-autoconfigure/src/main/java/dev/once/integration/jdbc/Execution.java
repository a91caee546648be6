package dev.once.integration.jdbc;

import dev.once.core.dependency.Dependencies;
import dev.once.core.flush.TableWrites;
import dev.once.integration.jdbc.catalog.Plan;
import dev.once.integration.jdbc.sql.Trait;
import dev.once.integration.transaction.SessionSharers;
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

    /** Tells the runs on this thread what it reads, and returns what is to count the rows, if anything. */
    @Nullable
    RowCheck begin() {
        boolean readsRows = false;
        for (Plan plan : plans) {
            session.begin(plan);
            readsRows |= plan.readsRows();
        }
        Dependencies run = Dependencies.current();
        RunReads reads = session.databases().runReads();
        if (run != null) {
            session.usedBy(run, readsRows);
            for (Plan plan : plans) {
                reads.check(run, plan, session.planner().knownCatalog());
            }
        }
        List<Dependencies> runs = SessionSharers.following();
        if (runs.isEmpty()) {
            return null;
        }
        Plan.KeyedRead keyed = plans.size() == 1 ? plans.get(0).keyedRead() : null;
        for (Dependencies each : runs) {
            for (Plan plan : plans) {
                reads.follow(each, plan, keyed == null ? null : keyed.table());
            }
        }
        return keyed == null || parameters == null
                ? null
                : RowCheck.begin(runs, session.databases().families().of(keyed.table()), keyed, parameters);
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
