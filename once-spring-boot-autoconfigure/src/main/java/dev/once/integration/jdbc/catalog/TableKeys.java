package dev.once.integration.jdbc.catalog;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The columns that name single rows of a table.
 *
 * @param primary the primary key, if it is one column of a {@link KeyKind}
 * @param unique that one, and each other column that is unique by itself
 */
record TableKeys(@Nullable String primary, Map<String, KeyKind> unique) {

    static final TableKeys NONE = new TableKeys(null, Map.of());

    static TableKeys of(@Nullable String primary, Map<String, KeyKind> unique) {
        return primary != null && unique.containsKey(primary) ? new TableKeys(primary, unique) : NONE;
    }

    /** What holds for this table and another of the same name. */
    TableKeys sharedWith(TableKeys other) {
        Map<String, KeyKind> both = new HashMap<>(unique);
        both.entrySet().retainAll(other.unique.entrySet());
        return Objects.equals(primary, other.primary) ? of(primary, both) : NONE;
    }

    @Nullable
    KeyKind primaryKind() {
        return primary == null ? null : unique.get(primary);
    }
}
