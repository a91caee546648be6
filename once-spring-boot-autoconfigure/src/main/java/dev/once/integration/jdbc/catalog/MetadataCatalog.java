package dev.once.integration.jdbc.catalog;

import dev.once.core.support.Log;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads what JDBC tells of any database: tables, primary and foreign keys, and the names of views and routines. */
final class MetadataCatalog {

    private record Name(@Nullable String catalog, @Nullable String schema, String table) {

        String owner() {
            return catalog + "." + schema;
        }
    }

    private static final Set<String> SYSTEM_SCHEMAS =
            Set.of("information_schema", "pg_catalog", "sys", "sysibm", "sysfun", "syscat", "sysproc", "system_lobs");

    private MetadataCatalog() {}

    static void read(Connection connection, CatalogBuilder builder) throws SQLException {
        DatabaseMetaData database = connection.getMetaData();
        List<Name> tables = readRelations(database, builder);
        try (ResultSet rows = database.getColumns(null, null, "%", "%")) {
            while (rows.next()) {
                Name name = nameIn(rows);
                builder.add(Fact.COLUMN, name.owner(), name.table(), rows.getString(4), rows.getString(6));
            }
        }
        for (Name table : tables) {
            readKeys(database, table, builder);
        }
        try (ResultSet procedures = database.getProcedures(null, null, "%")) {
            readRoutines(procedures, builder);
        }
        try (ResultSet functions = database.getFunctions(null, null, "%")) {
            readRoutines(functions, builder);
        } catch (SQLFeatureNotSupportedException e) {
            Log.debug(() -> "The JDBC driver does not list functions");
        }
        builder.gap("has only JDBC's metadata of " + Log.clean(database.getDatabaseProductName(), 60)
                + ". It cannot see triggers, policies or partitions, so call OnceCache.flushTable for what those change. "
                + "Each view and routine stands for all tables");
    }

    private static List<Name> readRelations(DatabaseMetaData database, CatalogBuilder builder) throws SQLException {
        List<Name> tables = new ArrayList<>();
        try (ResultSet rows = database.getTables(null, null, "%", null)) {
            while (rows.next()) {
                Name name = nameIn(rows);
                String type = String.valueOf(rows.getString(4)).toUpperCase(Locale.ROOT);
                if (isSystem(name.schema()) || type.startsWith("SYSTEM") || type.contains("INDEX")) {
                    continue;
                }
                String kind = kindOf(type);
                builder.add(Fact.RELATION, name.owner(), name.table(), kind, null);
                if (kind.equals("table")) {
                    tables.add(name);
                }
            }
        }
        return tables;
    }

    /** A synonym is like a view that cannot be read. */
    private static String kindOf(String type) {
        if (type.contains("TEMPORARY")) {
            return "temporary";
        }
        return switch (type) {
            case "TABLE", "BASE TABLE" -> "table";
            case "SEQUENCE" -> "sequence";
            default -> "view";
        };
    }

    private static void readKeys(DatabaseMetaData database, Name name, CatalogBuilder builder) throws SQLException {
        try (ResultSet rows = database.getPrimaryKeys(name.catalog(), name.schema(), name.table())) {
            while (rows.next()) {
                builder.add(Fact.UNIQUE, name.owner(), name.table(), "primary", rows.getString(4), "primary");
            }
        }
        try (ResultSet rows = database.getImportedKeys(name.catalog(), name.schema(), name.table())) {
            while (rows.next()) {
                String parent = rows.getString(3);
                String parentColumn = rows.getString(4);
                String column = rows.getString(8);
                String onUpdate = rule(rows.getInt(10));
                builder.add(
                        Fact.FOREIGN_KEY, name.table(), column, parent, parentColumn, rule(rows.getInt(11)), onUpdate);
            }
        }
    }

    private static String rule(int code) {
        return switch (code) {
            case DatabaseMetaData.importedKeyNoAction, DatabaseMetaData.importedKeyRestrict -> "no action";
            case DatabaseMetaData.importedKeyCascade -> "cascade";
            default -> "set";
        };
    }

    private static void readRoutines(ResultSet rows, CatalogBuilder builder) throws SQLException {
        while (rows.next()) {
            Name name = nameIn(rows);
            if (!isSystem(name.schema())) {
                // SQL Server adds a number after a semicolon.
                builder.add(Fact.ROUTINE, name.table().replaceFirst(";\\d+$", ""), null, "writes");
            }
        }
    }

    private static Name nameIn(ResultSet rows) throws SQLException {
        return new Name(rows.getString(1), rows.getString(2), rows.getString(3));
    }

    private static boolean isSystem(@Nullable String schema) {
        return schema != null && SYSTEM_SCHEMAS.contains(schema.toLowerCase(Locale.ROOT));
    }
}
