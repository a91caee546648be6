package dev.once.integration.jdbc.sql;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One {@code INSERT}, {@code UPDATE}, {@code DELETE} or the like, wherever in a statement it stands.
 *
 * @param table {@code null} if it may be any of those that the statement names
 * @param columns those that an update or upsert may set
 * @param conditions what each row that it changes meets
 */
public record Write(Kind kind, @Nullable String table, Set<String> columns, List<KeyCondition> conditions) {

    /** What a write does to rows. */
    public enum Kind {
        INSERT,
        UPDATE,
        DELETE,
        /** Inserts or updates. */
        UPSERT,
        /** Inserts, deletes, or updates any column. */
        ANY
    }

    /** A write that may reach every row. */
    public static Write of(Kind kind, @Nullable String table, Set<String> columns) {
        return new Write(kind, table, columns, List.of());
    }
}
