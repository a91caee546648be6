package dev.once.integration.jdbc.catalog;

import dev.once.integration.jdbc.sql.Dialect;
import dev.once.integration.jdbc.sql.KeyCondition;
import dev.once.integration.jdbc.sql.KeyedSelect;
import dev.once.integration.jdbc.sql.Sql;
import dev.once.integration.jdbc.sql.Write;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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

    /**
     * Reads the catalog through a connection of the application's, and leaves that as it was, even after a failure.
     *
     * @param inTransaction whether the connection has a transaction, or begins one with its next statement
     * @param temporaryTables names that some connection has given a temporary table, which others may not see
     */
    public static Catalog read(
            Connection connection, Dialect dialect, boolean inTransaction, Set<String> temporaryTables)
            throws SQLException {
        CatalogBuilder builder = new CatalogBuilder(dialect);
        switch (dialect) {
            case POSTGRESQL -> PostgresCatalog.read(connection, inTransaction, builder);
            case MYSQL -> MySqlCatalog.read(connection, builder);
            case H2 -> H2Catalog.read(connection, builder);
            case OTHER -> MetadataCatalog.read(connection, builder);
        }
        temporaryTables.forEach(name -> builder.add(Fact.RELATION, "", name, "temporary", null));
        return builder.build();
    }

    /** What a statement reaches. */
    public Plan plan(Sql statement) {
        return Planner.ofStatement(this, statement);
    }

    /** What a read of a whole table or view reaches. */
    public Plan planRead(String table) {
        return plan(Sql.ofTable(table, List.of(), List.of()));
    }

    /** What a read of the row whose primary key is the first parameter reaches. */
    public Plan planRowRead(String table) {
        KeyedSelect select = new KeyedSelect(table, primaryOf(table), List.of(1), false, Map.of(), false);
        return plan(Sql.ofTable(table, List.of(), List.of(select)));
    }

    /** What any write of a table or view reaches. */
    public Plan planWrite(String table) {
        return plan(Sql.ofTable(table, List.of(Write.of(Write.Kind.ANY, table, Set.of())), List.of()));
    }

    /** What any write of the row whose primary key is the first parameter reaches. */
    public Plan planRowWrite(String table) {
        KeyCondition key = new KeyCondition(null, primaryOf(table), List.of(1));
        return plan(Sql.ofTable(table, List.of(new Write(Write.Kind.ANY, table, Set.of(), List.of(key))), List.of()));
    }

    public Plan planInsert(String table) {
        return plan(Sql.ofTable(table, List.of(Write.of(Write.Kind.INSERT, table, Set.of())), List.of()));
    }

    private String primaryOf(String table) {
        Relation relation = relations.get(table);
        return Objects.requireNonNullElse(relation == null ? null : relation.keys.primary(), Sql.UNREADABLE_NAME);
    }

    /** The kind of a table's primary key, if Once can tell its rows apart. */
    public @Nullable KeyKind primaryKeyOf(String table) {
        Relation relation = relations.get(table);
        return relation == null ? null : relation.keys.primaryKind();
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
