package dev.once.integration.jdbc.catalog;

import dev.once.integration.jdbc.sql.KeyedSelect;
import dev.once.integration.jdbc.sql.Sql;
import dev.once.integration.jdbc.sql.Write;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a read or write of one table or view reaches, where there is no statement. */
public final class TablePlans {

    private TablePlans() {}

    /** A read of the row that has the first parameter in a column, or with no column of the whole table. */
    public static Plan read(Catalog catalog, String table, @Nullable String column) {
        List<KeyedSelect> byKey = column == null
                ? List.of()
                : List.of(new KeyedSelect(table, column, List.of(1), false, Map.of(), false));
        return Planner.ofStatement(catalog, Sql.ofTable(table, List.of(), byKey));
    }

    /** Any write of any row. */
    public static Plan write(Catalog catalog, String table) {
        return Planner.ofStatement(
                catalog, Sql.ofTable(table, List.of(Write.of(Write.Kind.ANY, table, Set.of())), List.of()));
    }
}
