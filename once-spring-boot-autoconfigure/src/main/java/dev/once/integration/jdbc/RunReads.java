package dev.once.integration.jdbc;

import dev.once.core.control.TableRegistry;
import dev.once.core.dependency.Dependencies;
import dev.once.core.dependency.Restriction;
import dev.once.core.label.Tables;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.Policy;
import dev.once.core.support.Warnings;
import dev.once.integration.jdbc.catalog.Catalog;
import dev.once.integration.jdbc.catalog.Plan;
import dev.once.integration.jdbc.sql.Trait;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** Gives a run the labels of what its statements read, and keeps it from being cached where no label would do. */
final class RunReads {

    private final TableRegistry tables;

    /** The methods whose {@code ignoreTables} have been compared with a catalog. */
    private final Set<MemoizedOverload> checked =
            Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    RunReads(TableRegistry tables) {
        this.tables = tables;
    }

    /** Refuses or warns where a run's own statement does something that no label describes. */
    void check(Dependencies run, Plan plan, @Nullable Catalog catalog) {
        if (!run.follows()) {
            return;
        }
        if (plan.has(Trait.LOCKS)) {
            refuse(
                    run,
                    "takes a lock in the database, which a cached result would not take. Remove @Once, or lock in its caller");
        }
        if (plan.has(Trait.DRAWS_FROM_SEQUENCE)) {
            refuse(
                    run,
                    "draws from a sequence, so each call needs a result of its own. Remove @Once, or draw in its caller");
        }
        if (plan.has(Trait.READS_TEMPORARY_TABLE)) {
            refuse(
                    run,
                    "reads a temporary table, whose rows belong to one connection. Remove @Once, or use a WITH query");
        }
        Policy policy = run.overload().policy();
        if (plan.has(Trait.READS_SESSION)
                && policy.varyBy().isEmpty()
                && policy.sharedAcross().isEmpty()
                && run.inputs().reads().isEmpty()) {
            refuse(
                    run,
                    "reads a variable or the role of its connection, as row-level security does, and varies by nothing. Name the tenant in varyBy, or say sharedAcross = \"principal\" if the result is the same for all");
        }
        if (plan.has(Trait.READS_CLOCK) && policy.isEndless()) {
            warnings(run)
                    .once(
                            "clock",
                            "reads the database's clock, and no write tells when that changes its result. Give it a ttl, or pass the time as an argument");
        }
        if (catalog != null && !policy.ignoreTables().isEmpty() && checked.add(run.overload())) {
            checkIgnored(run, policy.ignoreTables());
        }
    }

    /** Adds all that a statement reads, except for a table whose rows the caller sees to. */
    void follow(Dependencies run, Plan plan, @Nullable String except) {
        for (String table : plan.reads()) {
            if (!table.equals(except)) {
                run.follow(tables.families().of(table).whole());
            }
        }
        if (plan.has(Trait.READS_ANYTHING)) {
            run.follow(tables.families().anyTable());
        }
    }

    /** Keeps a run's result, and all that is made from it, from being cached. */
    static void refuse(Dependencies run, String reason) {
        if (run.follows()) {
            run.restrict(Restriction.NOT_REPEATABLE);
            warnings(run).once(reason, "is not cached when it " + reason);
        }
    }

    private void checkIgnored(Dependencies run, List<String> ignored) {
        for (String table : ignored) {
            if (!table.equals(Tables.ALL) && !tables.knows(table)) {
                warnings(run)
                        .once(
                                "ignores " + table,
                                "has a name in ignoreTables that matches nothing: " + tables.describeUnknown(table));
            }
        }
    }

    private static Warnings warnings(Dependencies run) {
        return run.overload().method().warnings();
    }
}
