package dev.once.integration.jdbc.catalog;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads H2's information schema. Its triggers and routines are Java, so they cannot be read. */
final class H2Catalog {

    private static final String OWN = " not in ('INFORMATION_SCHEMA', 'PG_CATALOG')";

    private static final Map<Fact, String> QUERIES = new EnumMap<>(Map.of(
            Fact.RELATION,
            """
            select table_schema, table_name,
                case when table_type like '%%TEMPORARY' then 'temporary' else 'table' end, null
            from information_schema.tables where table_type <> 'VIEW' and upper(table_schema) %1$s
            union all
            select table_schema, table_name, 'view', view_definition
            from information_schema.views where upper(table_schema) %1$s
            union all
            select synonym_schema, synonym_name, 'view', concat('table ', quote_ident(synonym_for))
            from information_schema.synonyms""".formatted(OWN),
            Fact.COLUMN,
            """
            select table_schema, table_name, column_name, data_type from information_schema.columns
            where upper(table_schema)""" + OWN,
            Fact.TRIGGER,
            "select event_object_table, event_manipulation, null from information_schema.triggers",
            Fact.ROUTINE,
            """
            select routine_name, null, case when is_deterministic = 'YES' then null else 'writes' end
            from information_schema.routines where upper(routine_schema)""" + OWN));

    private H2Catalog() {}

    static void read(Connection connection, CatalogBuilder builder) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            for (Map.Entry<Fact, String> query : QUERIES.entrySet()) {
                builder.addRows(query.getKey(), statement, query.getValue());
            }
            readKeys(statement, builder);
        }
    }

    /** H2 builds these views anew for each row of a join, which would take minutes for many tables. So they are joined here. */
    private static void readKeys(Statement statement, CatalogBuilder builder) throws SQLException {
        Map<String, List<List<String>>> indexes =
                byName(statement, "select index_schema, index_name, index_type_name from information_schema.indexes");
        byName(statement, """
                select index_schema, index_name, table_schema, table_name, column_name
                from information_schema.index_columns where is_unique""").forEach((index, columns) -> {
            boolean primary = indexes.getOrDefault(index, List.of()).contains(List.of("PRIMARY KEY"));
            columns.forEach(each ->
                    builder.add(Fact.UNIQUE, each.get(0), each.get(1), index, each.get(2), primary ? "primary" : null));
        });
        Map<String, List<List<String>>> columns = byName(
                statement,
                "select constraint_schema, constraint_name, table_name, column_name from information_schema.key_column_usage");
        byName(statement, """
                select constraint_schema, constraint_name, concat(unique_constraint_schema, '.', unique_constraint_name),
                    delete_rule, update_rule
                from information_schema.referential_constraints""").forEach((name, rows) -> {
            List<String> key = rows.get(0);
            for (List<String> child : columns.getOrDefault(name, List.of())) {
                for (List<String> parent : columns.getOrDefault(key.get(0), List.of(List.of("", "")))) {
                    builder.add(
                            Fact.FOREIGN_KEY,
                            child.get(0),
                            child.get(1),
                            parent.get(0),
                            parent.get(1),
                            key.get(1),
                            key.get(2));
                }
            }
        });
    }

    /** The rows of a query by their first two columns, which are a schema and a name. */
    private static Map<String, List<List<String>>> byName(Statement statement, String query) throws SQLException {
        Map<String, List<List<String>>> found = new HashMap<>();
        try (ResultSet rows = statement.executeQuery(query)) {
            int width = rows.getMetaData().getColumnCount();
            while (rows.next()) {
                List<String> row = new ArrayList<>();
                for (int i = 3; i <= width; i++) {
                    row.add(rows.getString(i));
                }
                found.computeIfAbsent(rows.getString(1) + "." + rows.getString(2), any -> new ArrayList<>(1))
                        .add(row);
            }
        }
        return found;
    }
}
