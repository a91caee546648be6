package dev.once.integration.jdbc.catalog;

import dev.once.integration.jdbc.sql.KeyCondition;
import dev.once.integration.jdbc.sql.KeyedSelect;
import dev.once.integration.jdbc.sql.Sql;
import dev.once.integration.jdbc.sql.Write;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** What a read or write of one table or view reaches, where there is no statement. A row's key is the first parameter. */
public final class TablePlans {

    private TablePlans() {}

    public static Plan read(Catalog catalog, String table, boolean oneRow) {
        KeyedSelect row = new KeyedSelect(table, primaryKey(catalog, table), List.of(1), false, Map.of(), false);
        return Planner.ofStatement(catalog, Sql.ofTable(table, List.of(), oneRow ? List.of(row) : List.of()));
    }

    /** Any update or delete. */
    public static Plan write(Catalog catalog, String table, boolean oneRow) {
        KeyCondition row = new KeyCondition(null, primaryKey(catalog, table), List.of(1));
        return of(catalog, table, new Write(Write.Kind.ANY, table, Set.of(), oneRow ? List.of(row) : List.of()));
    }

    public static Plan insert(Catalog catalog, String table) {
        return of(catalog, table, Write.of(Write.Kind.INSERT, table, Set.of()));
    }

    private static Plan of(Catalog catalog, String table, Write write) {
        return Planner.ofStatement(catalog, Sql.ofTable(table, List.of(write), List.of()));
    }

    private static String primaryKey(Catalog catalog, String table) {
        Relation relation = catalog.relation(table);
        return Objects.requireNonNullElse(relation == null ? null : relation.keys.primary(), Sql.UNREADABLE_NAME);
    }
}
