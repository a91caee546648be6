package dev.once.integration.jdbc;

import dev.once.integration.jdbc.catalog.KeyKind;
import java.sql.JDBCType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The values that are bound to a prepared statement, as far as they can be keys. */
final class Parameters {

    /** No driver takes more. */
    private static final int MAX = 1 << 16;

    private static final Set<String> PLAIN_SETTERS =
            Set.of("setByte", "setShort", "setInt", "setLong", "setBigDecimal", "setString", "setNString");
    private static final Set<JDBCType> TEXT_TYPES = EnumSet.of(
            JDBCType.CHAR,
            JDBCType.VARCHAR,
            JDBCType.LONGVARCHAR,
            JDBCType.NCHAR,
            JDBCType.NVARCHAR,
            JDBCType.LONGNVARCHAR);
    private static final Set<JDBCType> NUMBER_TYPES = EnumSet.of(
            JDBCType.TINYINT, JDBCType.SMALLINT, JDBCType.INTEGER, JDBCType.BIGINT, JDBCType.NUMERIC, JDBCType.DECIMAL);

    private @Nullable Object[] values = new Object[0];

    /** Hears a setter that has succeeded. Any value that the driver may convert counts as unknown. */
    void set(String setter, int index, @Nullable Object[] arguments) {
        if (index < 0 || index > MAX) {
            return;
        }
        if (index >= values.length) {
            values = Arrays.copyOf(values, index * 2 + 2);
        }
        boolean plain = PLAIN_SETTERS.contains(setter)
                || (setter.equals("setObject") && (arguments.length == 2 || keepsKind(arguments[1], arguments[2])));
        values[index] = plain ? arguments[1] : null;
    }

    private static boolean keepsKind(@Nullable Object value, @Nullable Object type) {
        for (JDBCType each : value instanceof String ? TEXT_TYPES : NUMBER_TYPES) {
            if (each == type || each.getVendorTypeNumber().equals(type)) {
                return true;
            }
        }
        return value instanceof UUID;
    }

    @Nullable
    Object get(int index) {
        return index < values.length ? values[index] : null;
    }

    /** The keys that some of them hold, or {@code null} if any is of another kind. */
    @Nullable
    List<String> keys(List<Integer> indexes, KeyKind kind) {
        List<String> keys = new ArrayList<>(indexes.size());
        for (int index : indexes) {
            String key = kind.keyOf(get(index));
            if (key == null) {
                return null;
            }
            keys.add(key);
        }
        return keys;
    }
}
