package dev.once.integration.jdbc.catalog;

import dev.once.core.support.Digests;
import dev.once.core.support.Log;
import dev.once.integration.jdbc.sql.Dialect;
import dev.once.integration.jdbc.sql.Sql;
import dev.once.integration.jdbc.sql.SqlReader;
import dev.once.integration.jdbc.sql.Trait;
import dev.once.integration.jdbc.sql.Write;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Turns the facts that a database gives into a {@link Catalog}. */
final class CatalogBuilder {

    /** One table of one schema, in the catalog's own case, until it is merged with the others of its name. */
    private static final class Table {
        final Relation relation;
        final boolean keyed;
        final Map<String, String> types = new HashMap<>();
        final Map<String, List<String>> indexes = new HashMap<>(2);
        String primaryIndex = "";

        Table(Relation relation, boolean keyed) {
            this.relation = relation;
            this.keyed = keyed;
        }

        TableKeys keys() {
            Map<String, KeyKind> unique = new HashMap<>();
            for (List<String> columns : indexes.values()) {
                KeyKind kind = columns.size() == 1 ? KeyKind.ofType(types.getOrDefault(columns.get(0), "")) : null;
                if (kind != null) {
                    unique.put(columns.get(0), kind);
                }
            }
            List<String> primary = indexes.getOrDefault(primaryIndex, List.of());
            return TableKeys.of(keyed && primary.size() == 1 ? primary.get(0) : null, unique);
        }
    }

    private record Row(List<@Nullable String> values) {

        @Nullable
        String text(int column) {
            return values.get(column);
        }

        String name(int column) {
            return Objects.requireNonNullElse(values.get(column), "").toLowerCase(Locale.ROOT);
        }

        /** For a row that begins with schema and table. */
        String table() {
            return text(0) + "\0" + text(1);
        }
    }

    private static final int MAX_NAMED = 5;

    private final Dialect dialect;
    private final Map<String, Table> tables = new HashMap<>();
    private final Map<String, Relation> relations = new HashMap<>();
    private final Map<String, List<Catalog.Routine>> routines = new HashMap<>();
    private final Relation unseen = new Relation("");
    private final SortedSet<String> unreadable = new TreeSet<>();
    private final List<String> gaps = new ArrayList<>();
    private long fingerprint;

    CatalogBuilder(Dialect dialect) {
        this.dialect = dialect;
    }

    void add(Fact fact, @Nullable String... columns) {
        Row row = new Row(Arrays.asList(columns));
        fingerprint += Digests.of(fact.name() + row.values());
        switch (fact) {
            case RELATION -> addRelation(row);
            // Two columns that differ only in case cannot be told apart, so neither has a type.
            case COLUMN -> withTable(row, table -> table.types.merge(row.name(2), row.name(3), (one, other) -> ""));
            case UNIQUE -> withTable(row, table -> addUnique(table, row));
            case FOREIGN_KEY -> addForeignKey(row);
            case TRIGGER -> withRelation(row, relation -> addTrigger(relation, row));
            case POLICY -> withRelation(row, relation -> relation.policies.add(query(row.text(1), relation.name)));
            case PARTITION -> withRelation(row, child -> addParent(child, relations.get(row.name(1))));
            case ROUTINE ->
                routines.computeIfAbsent(row.name(0), any -> new ArrayList<>(1))
                        .add(new Catalog.Routine(
                                definition(row.text(1), "routine " + row.name(0)),
                                row.name(2).equals("writes")));
        }
    }

    /** Adds each row of a query. A result of one column holds no fact: it comes of a setting that goes before the query. */
    void addRows(Fact fact, Statement statement, String query) throws SQLException {
        addRows(fact, statement, query, UnaryOperator.identity());
    }

    /** Adds each row of a query, with each of its values repaired. */
    void addRows(Fact fact, Statement statement, String query, UnaryOperator<String> repair) throws SQLException {
        statement.execute(query);
        do {
            try (ResultSet rows = statement.getResultSet()) {
                int width = rows.getMetaData().getColumnCount();
                while (width > 1 && rows.next()) {
                    @Nullable String[] row = new String[width];
                    for (int i = 0; i < width; i++) {
                        String value = rows.getString(i + 1);
                        row[i] = value == null ? null : repair.apply(value);
                    }
                    add(fact, row);
                }
            }
        } while (statement.getMoreResults());
    }

    /** Notes something that Once cannot see, as a sentence with the fix. */
    void gap(String sentence) {
        gaps.add(sentence);
    }

    /** Lets any write of the tables that pass a test, by schema and name, stand for all. Tells whether there were any. */
    boolean assumeTriggers(BiPredicate<String, String> test) {
        boolean any = false;
        for (Map.Entry<String, Table> each : tables.entrySet()) {
            String[] name = each.getKey().split("\0", 2);
            if (each.getValue().relation.stored && test.test(name[0], name[1])) {
                each.getValue().relation.triggers.add(new Relation.Trigger(events(""), Sql.ANYTHING));
                fingerprint += Digests.of(each.getKey());
                any = true;
            }
        }
        return any;
    }

    Catalog build() {
        Map<Relation, TableKeys> keys = new HashMap<>();
        tables.values().forEach(table -> keys.merge(table.relation, table.keys(), TableKeys::sharedWith));
        keys.forEach((relation, shared) -> relation.keys = shared);
        if (!unreadable.isEmpty()) {
            String names = unreadable.stream().limit(MAX_NAMED).collect(Collectors.joining(", "));
            gap("cannot tell which tables these use, so each stands for all: " + Log.clean(names, 400)
                    + (unreadable.size() > MAX_NAMED ? " and " + (unreadable.size() - MAX_NAMED) + " more" : "")
                    + ". Let the database user see their definitions, and write them in SQL that builds no SQL");
        }
        return new Catalog(relations, routines, List.copyOf(unseen.cascades.values()), gaps, fingerprint);
    }

    private void addRelation(Row row) {
        Relation relation = relations.computeIfAbsent(row.name(1), Relation::new);
        String kind = row.name(2);
        tables.put(row.table(), new Table(relation, kind.equals("table")));
        switch (kind) {
            case "view" -> relation.views.add(query(row.text(3), "view " + relation.name));
            case "sequence" -> relation.sequence = true;
            case "temporary" -> relation.temporary = true;
            default -> relation.stored = true;
        }
    }

    private static void addUnique(Table table, Row row) {
        table.indexes
                .computeIfAbsent(":" + row.text(2), any -> new ArrayList<>(1))
                .add(row.name(3));
        if (row.name(4).equals("primary")) {
            table.primaryIndex = ":" + row.text(2);
        }
    }

    /** A rule that the user may not see is taken to cascade. */
    private void addForeignKey(Row row) {
        String onDelete = row.name(4);
        boolean onUpdate = acts(row.name(5));
        if (!relations.containsKey(row.name(0)) || !(onUpdate || acts(onDelete))) {
            return;
        }
        Relation.Cascade cascade = relations
                .getOrDefault(row.name(2), unseen)
                .cascades
                .computeIfAbsent(row.name(0), Relation.Cascade::new);
        cascade.childColumns.add(row.name(1));
        cascade.parentColumns.add(row.name(3));
        cascade.deletesOnDelete |= onDelete.equals("cascade") || onDelete.isEmpty();
        cascade.updatesOnDelete |= acts(onDelete) && !onDelete.equals("cascade");
        cascade.updatesOnUpdate |= onUpdate;
    }

    private static boolean acts(String rule) {
        return !rule.equals("no action") && !rule.equals("restrict");
    }

    private void addTrigger(Relation relation, Row row) {
        relation.triggers.add(
                new Relation.Trigger(events(row.name(1)), definition(row.text(2), "a trigger on " + relation.name)));
    }

    /** The kinds of writes that fire a trigger. All do if the words name none. */
    private static Set<Write.Kind> events(String words) {
        Set<Write.Kind> events = EnumSet.of(Write.Kind.ANY);
        if (words.contains("insert")) {
            events.addAll(List.of(Write.Kind.INSERT, Write.Kind.UPSERT));
        }
        if (words.contains("update")) {
            events.addAll(List.of(Write.Kind.UPDATE, Write.Kind.UPSERT));
        }
        if (words.contains("delete")) {
            events.add(Write.Kind.DELETE);
        }
        return words.isEmpty() ? EnumSet.allOf(Write.Kind.class) : events;
    }

    private static void addParent(Relation child, @Nullable Relation parent) {
        if (parent != null) {
            child.parents.add(parent);
            parent.children.add(child);
        }
    }

    /** A view or policy, which does not write just because it cannot be read. */
    private Sql query(@Nullable String text, String what) {
        Sql sql = definition(text, what);
        return sql.has(Trait.READS_ANYTHING) && sql.names().isEmpty() ? Sql.ANY_READ : sql;
    }

    private Sql definition(@Nullable String text, String what) {
        Sql sql = SqlReader.definition(text, dialect);
        if (sql.has(Trait.READS_ANYTHING) && dialect != Dialect.OTHER) {
            unreadable.add(what);
        }
        return sql;
    }

    private void withTable(Row row, Consumer<Table> action) {
        Optional.ofNullable(tables.get(row.table())).ifPresent(action);
    }

    private void withRelation(Row row, Consumer<Relation> action) {
        Optional.ofNullable(relations.get(row.name(0))).ifPresent(action);
    }
}
