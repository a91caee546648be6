package dev.once.integration.jdbc.catalog;

import dev.once.integration.jdbc.sql.Sql;
import dev.once.integration.jdbc.sql.Write;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** All tables and views of one name, in whichever schema. It changes only while its catalog is built. */
final class Relation {

    /** A trigger or rule, or a column's default that calls a routine. */
    record Trigger(Set<Write.Kind> events, Sql definition) {}

    /** What the foreign keys of one child table do to it. */
    static final class Cascade {
        final String child;
        final Set<String> childColumns = new HashSet<>(2);
        final Set<String> parentColumns = new HashSet<>(2);
        boolean deletesOnDelete;
        boolean updatesOnDelete;
        boolean updatesOnUpdate;

        Cascade(String child) {
            this.child = child;
        }
    }

    final String name;
    final List<Sql> views = new ArrayList<>(0);
    final List<Sql> policies = new ArrayList<>(0);
    final List<Trigger> triggers = new ArrayList<>(0);
    final Map<String, Cascade> cascades = new HashMap<>(0);
    final List<Relation> parents = new ArrayList<>(0);
    final List<Relation> children = new ArrayList<>(0);

    /** Whether it has rows of its own, as no view, sequence or temporary table has. */
    boolean stored;

    boolean sequence;
    boolean temporary;
    TableKeys keys = TableKeys.NONE;

    Relation(String name) {
        this.name = name;
    }

    /** The tables that it is a partition of, or inherits from, to any depth. */
    Set<Relation> ancestors() {
        return parents.isEmpty() ? Set.of() : reach(each -> each.parents);
    }

    Set<Relation> descendants() {
        return children.isEmpty() ? Set.of() : reach(each -> each.children);
    }

    private Set<Relation> reach(Function<Relation, List<Relation>> step) {
        Set<Relation> found = new HashSet<>();
        Deque<Relation> next = new ArrayDeque<>(step.apply(this));
        while (!next.isEmpty()) {
            Relation each = next.pop();
            if (found.add(each)) {
                next.addAll(step.apply(each));
            }
        }
        return found;
    }
}
