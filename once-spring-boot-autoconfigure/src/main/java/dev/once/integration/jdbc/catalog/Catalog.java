package dev.once.integration.jdbc.catalog;

import dev.once.integration.jdbc.sql.Sql;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What one database says of its tables and routines, by their names in lower case. It never changes. */
public final class Catalog {

    /** @param mayWrite false if the database keeps it from writing, or it is declared not to */
    record Routine(Sql definition, boolean mayWrite) {}

    private final Map<String, Relation> relations;
    private final Map<String, List<Routine>> routines;
    private final List<Relation.Cascade> fromUnseenTables;
    private final List<String> gaps;
    private final long fingerprint;

    Catalog(
            Map<String, Relation> relations,
            Map<String, List<Routine>> routines,
            List<Relation.Cascade> fromUnseenTables,
            List<String> gaps,
            long fingerprint) {
        this.relations = relations;
        this.routines = routines;
        this.fromUnseenTables = fromUnseenTables;
        this.gaps = gaps;
        this.fingerprint = fingerprint;
    }

    /** Its tables and views. */
    public Set<String> names() {
        return relations.keySet();
    }

    /** What the user could not see of it, each as a sentence with the fix. */
    public List<String> gaps() {
        return gaps;
    }

    /** A digest that is the same for two readings that found the same. */
    public long fingerprint() {
        return fingerprint;
    }

    @Nullable
    Relation relation(String name) {
        return relations.get(name);
    }

    List<Routine> routines(String name) {
        return routines.getOrDefault(name, List.of());
    }

    /** The cascades whose parent the user may not see. Any other cascade may go on through that one. */
    List<Relation.Cascade> fromUnseenTables() {
        return fromUnseenTables;
    }
}
