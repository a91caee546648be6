package dev.once.integration.jdbc.catalog;

import dev.once.integration.jdbc.sql.KeyCondition;
import dev.once.integration.jdbc.sql.KeyedSelect;
import dev.once.integration.jdbc.sql.Sql;
import dev.once.integration.jdbc.sql.Trait;
import dev.once.integration.jdbc.sql.Write;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Follows a statement through views, routines, policies, triggers, partitions and cascades, to any depth. */
public final class Planner {

    /**
     * A text to look into.
     *
     * @param feedsResult false within a trigger, whose reads the caller never sees
     * @param mayWrite false within a routine that is declared not to write
     */
    private record Visit(Sql sql, boolean feedsResult, boolean mayWrite) {}

    private static final Set<Trait> OF_RESULT = Set.of(
            Trait.READS_ANYTHING, Trait.LOCKS, Trait.DRAWS_FROM_SEQUENCE, Trait.READS_CLOCK, Trait.READS_SESSION);
    private static final Set<Trait> OF_WRITE = Set.of(Trait.DDL, Trait.WRITES_ANYTHING, Trait.SETTLES_WRITES);

    private final Catalog catalog;

    /** The steps that are still to take. A queue and no recursion, since a chain of cascades can be long. */
    private final Deque<Runnable> steps = new ArrayDeque<>();

    private final Set<Object> taken = new HashSet<>();
    private final Set<String> reads = new HashSet<>();

    /** The tables that are read other than by the statement's own naming of them. */
    private final Set<String> readIndirectly = new HashSet<>();

    private final Set<String> inserts = new HashSet<>();
    private final List<Plan.KeyedWrite> keyedWrites = new ArrayList<>(1);
    private final Set<String> rewrites = new HashSet<>();
    private final Set<Trait> traits = EnumSet.noneOf(Trait.class);
    private final Set<String> temporaryTables = new HashSet<>();
    private final Set<String> unknown = new HashSet<>();

    private Planner(Catalog catalog) {
        this.catalog = catalog;
    }

    public static Plan ofStatement(Catalog catalog, Sql statement) {
        Planner planner = new Planner(catalog);
        planner.traits.addAll(statement.traits());
        planner.read(new Visit(statement, true, true), true);
        for (Write write : statement.writes()) {
            if (write.table() == null) {
                planner.writeAllNamed(statement, write.kind(), write.columns());
            } else {
                planner.write(write);
            }
        }
        while (!planner.steps.isEmpty()) {
            planner.steps.pop().run();
        }
        return new Plan(
                List.copyOf(planner.reads),
                planner.keyedRead(statement),
                List.copyOf(planner.inserts),
                List.copyOf(planner.keyedWrites),
                List.copyOf(planner.rewrites),
                planner.traits,
                Set.copyOf(planner.temporaryTables),
                Set.copyOf(planner.unknown));
    }

    private void visit(Sql definition, boolean feedsResult, boolean mayWrite) {
        Visit visit = new Visit(definition, feedsResult, mayWrite);
        if (!taken.add(visit)) {
            return;
        }
        for (Trait trait : definition.traits()) {
            note((feedsResult && OF_RESULT.contains(trait)) || (mayWrite && OF_WRITE.contains(trait)), trait);
        }
        temporaryTables.addAll(definition.temporaryTables());
        steps.add(() -> read(visit, false));
        if (mayWrite && !definition.writes().isEmpty()) {
            writeAllNamed(definition, Write.Kind.ANY, Set.of());
        }
    }

    private void read(Visit visit, boolean direct) {
        Sql sql = visit.sql();
        for (String name : sql.names()) {
            Relation relation = catalog.relation(name);
            if (relation != null) {
                read(relation, visit, direct);
            }
        }
        for (String name : sql.calls()) {
            catalog.routines(name)
                    .forEach(
                            each -> visit(each.definition(), visit.feedsResult(), visit.mayWrite() && each.mayWrite()));
        }
        for (String name : sql.tables()) {
            if (catalog.relation(name) == null && visit.feedsResult()) {
                unknown.add(name);
                traits.add(Trait.READS_ANYTHING);
            }
        }
        for (String name : sql.procedures()) {
            if (catalog.routines(name).isEmpty()) {
                unknown.add(name);
                visit(Sql.ANYTHING, visit.feedsResult(), visit.mayWrite());
            }
        }
    }

    /** A write through a parent names no partition, so a reader of a partition depends on its parents too. */
    private void read(Relation relation, Visit visit, boolean direct) {
        relation.views.forEach(view -> visit(view, visit.feedsResult(), visit.mayWrite()));
        relation.policies.forEach(policy -> visit(policy, visit.feedsResult(), visit.mayWrite()));
        if (!visit.feedsResult()) {
            return;
        }
        if (visit.sql().tables().contains(relation.name)) {
            note(relation.sequence, Trait.DRAWS_FROM_SEQUENCE);
            note(relation.temporary, Trait.READS_TEMPORARY_TABLE);
        }
        if (relation.stored) {
            reads.add(relation.name);
            if (!direct) {
                readIndirectly.add(relation.name);
            }
        }
        for (Relation ancestor : relation.ancestors()) {
            reads.add(ancestor.name);
            readIndirectly.add(ancestor.name);
        }
    }

    private void writeAllNamed(Sql sql, Write.Kind kind, Set<String> columns) {
        note(sql.names().isEmpty(), Trait.WRITES_ANYTHING);
        for (String name : sql.names()) {
            if (catalog.relation(name) != null) {
                write(Write.of(kind, name, columns));
            }
        }
        sql.tables().forEach(name -> write(Write.of(kind, name, columns)));
    }

    private void write(Write write) {
        if (!taken.add(write)) {
            return;
        }
        String name = Objects.requireNonNull(write.table());
        Relation relation = catalog.relation(name);
        if (relation == null) {
            unknown.add(name);
            traits.add(Trait.WRITES_ANYTHING);
        } else {
            steps.add(() -> write(relation, write));
        }
    }

    private void write(Relation relation, Write write) {
        if (relation.stored) {
            place(relation, write);
        }
        // A view may give its columns other names.
        relation.views.forEach(view -> writeAllNamed(view, Write.Kind.ANY, Set.of()));
        Set<Relation> below = relation.descendants();
        Set<Relation> family = new HashSet<>(relation.ancestors());
        below.forEach(each -> family.addAll(each.ancestors()));
        family.stream()
                .filter(each -> each != relation && !below.contains(each))
                .forEach(each -> rewrites.add(each.name));
        family.addAll(below);
        family.add(relation);
        // An update that moves a row to another partition deletes it, and inserts it again.
        boolean moves = !below.isEmpty() && write.kind() != Write.Kind.INSERT;
        Set<String> columns = new HashSet<>(write.columns());
        for (Relation member : family) {
            for (Relation.Trigger trigger : member.triggers) {
                if (moves || trigger.events().contains(write.kind())) {
                    visit(trigger.definition(), false, true);
                    columns.addAll(namesIn(trigger.definition()));
                }
            }
        }
        family.forEach(member -> member.cascades.values().forEach(each -> cascade(each, write.kind(), columns)));
        if (write.kind() == Write.Kind.DELETE || write.kind() == Write.Kind.ANY) {
            catalog.fromUnseenTables().forEach(each -> cascade(each, Write.Kind.ANY, columns));
        }
    }

    /** The columns that a trigger may set, also in the routine that it calls. */
    private Set<String> namesIn(Sql trigger) {
        Set<String> names = new HashSet<>(trigger.names());
        trigger.calls()
                .forEach(call -> catalog.routines(call)
                        .forEach(each -> names.addAll(each.definition().names())));
        return names;
    }

    private void place(Relation relation, Write write) {
        if (write.kind() == Write.Kind.INSERT) {
            inserts.add(relation.name);
            return;
        }
        KeyKind kind = relation.keys.primaryKind();
        for (KeyCondition condition : write.conditions()) {
            if (kind != null
                    && condition.column().equals(relation.keys.primary())
                    && !write.columns().contains(condition.column())) {
                keyedWrites.add(new Plan.KeyedWrite(relation.name, kind, condition.parameters()));
                return;
            }
        }
        rewrites.add(relation.name);
    }

    private void cascade(Relation.Cascade cascade, Write.Kind kind, Set<String> columns) {
        boolean deletes = kind == Write.Kind.DELETE || kind == Write.Kind.ANY;
        boolean changesKey = kind == Write.Kind.ANY
                || ((kind == Write.Kind.UPDATE || kind == Write.Kind.UPSERT)
                        && !Collections.disjoint(columns, cascade.parentColumns));
        if (deletes && cascade.deletesOnDelete) {
            write(Write.of(Write.Kind.DELETE, cascade.child, Set.of()));
        }
        if ((deletes && cascade.updatesOnDelete) || (changesKey && cascade.updatesOnUpdate)) {
            write(Write.of(Write.Kind.UPDATE, cascade.child, cascade.childColumns));
        }
    }

    /** The best way to depend on rows: by the primary key, or else by another unique column. */
    private Plan.@Nullable KeyedRead keyedRead(Sql statement) {
        Plan.KeyedRead best = null;
        for (KeyedSelect select : statement.keyedSelects()) {
            Relation relation = catalog.relation(select.table());
            TableKeys keys =
                    relation == null || readIndirectly.contains(relation.name) ? TableKeys.NONE : relation.keys;
            KeyKind kind = keys.unique().get(select.column());
            if (kind == null) {
                continue;
            }
            String primary = Objects.requireNonNull(keys.primary());
            if (select.column().equals(primary)
                    && (!select.joined() || select.parameters().size() == 1)) {
                return new Plan.KeyedRead(select.table(), kind, select.parameters(), null);
            }
            int position = select.selected().getOrDefault(primary, 0);
            if (position > 0 || select.selectsAll()) {
                Plan.KeyColumn column =
                        new Plan.KeyColumn(primary, position, Objects.requireNonNull(keys.primaryKind()));
                best = new Plan.KeyedRead(select.table(), kind, select.parameters(), column);
            }
        }
        return best;
    }

    private void note(boolean holds, Trait trait) {
        if (holds) {
            traits.add(trait);
        }
    }
}
