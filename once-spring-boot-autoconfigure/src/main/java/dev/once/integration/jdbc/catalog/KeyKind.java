package dev.once.integration.jdbc.catalog;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The types of columns whose values Once can compare as the database does, or more loosely. */
public enum KeyKind {
    NUMBER,
    UUID,
    TEXT;

    private static final int MAX_DIGITS = 100;

    /** The kind of a type, by the name that a catalog gives it, or {@code null} if it has none. */
    static @Nullable KeyKind ofType(String type) {
        return switch (type) {
            case "tinyint", "smallint", "mediumint", "int", "integer", "bigint", "int2", "int4", "int8" -> NUMBER;
            case "numeric", "decimal", "number" -> NUMBER;
            case "uuid" -> UUID;
            case "char", "character", "bpchar", "varchar", "character varying", "text" -> TEXT;
            case "citext", "varchar_ignorecase", "nvarchar", "varchar2" -> TEXT;
            default -> null;
        };
    }

    /** A text that is the same for all values that may name one row, or {@code null} if the value is of another kind. */
    public @Nullable String keyOf(@Nullable Object value) {
        return switch (this) {
            case NUMBER -> wholeNumber(value);
            case UUID -> value instanceof java.util.UUID ? value.toString() : null;
            case TEXT -> value instanceof String text ? lettersAndDigits(text) : null;
        };
    }

    private static @Nullable String wholeNumber(@Nullable Object value) {
        if (value instanceof BigDecimal decimal) {
            BigDecimal plain = decimal.stripTrailingZeros();
            return plain.scale() <= 0 && plain.scale() > -MAX_DIGITS ? plain.toPlainString() : null;
        }
        return value instanceof Long
                        || value instanceof Integer
                        || value instanceof Short
                        || value instanceof Byte
                        || value instanceof BigInteger
                ? value.toString()
                : null;
    }

    /** A collation may ignore case, spaces and punctuation. What it does beyond ASCII cannot be known. */
    private static @Nullable String lettersAndDigits(String text) {
        StringBuilder key = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c >= 0x80) {
                return null;
            }
            if (Character.isLetterOrDigit(c)) {
                key.append(Character.toLowerCase(c));
            }
        }
        return key.toString();
    }
}
