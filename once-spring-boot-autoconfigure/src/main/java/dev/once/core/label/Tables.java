package dev.once.core.label;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Names the families of labels that stand for database tables. A tag cannot hold a comma, so none of a user's is among them. */
public final class Tables {

    /** In {@code ignoreTables}, stands for every table. */
    public static final String ALL = "*";

    /** How the name of each such family begins. */
    public static final String PREFIX = ",table,";

    private Tables() {}

    /** The name of a table's family, given the table's {@link #plainName}. */
    public static String family(String table) {
        return PREFIX + table + ",";
    }

    /** The table that a group stands for, or {@code null} if it is a method or a family of tags. */
    public static @Nullable String of(LabelGroup group) {

        return group.isFamily() ? ofFamily(group.name()) : null;
    }

    /** Whether one of these labels stands for a table or its rows. */
    public static boolean areAmong(List<Label> labels) {
        return labels.stream().anyMatch(label -> label.group().name().startsWith(PREFIX));
    }

    /** The table that a family's name stands for, if any. {@link #PREFIX} alone stands for {@link #ALL}. */
    public static @Nullable String ofFamily(String name) {
        if (!name.startsWith(PREFIX)) {
            return null;
        }
        return name.equals(PREFIX) ? ALL : name.substring(PREFIX.length(), name.length() - 1);
    }

    /** A table's name as a user typed it, in lower case and without its schema and quotes. */
    public static String plainName(String typed) {
        return typed.substring(typed.lastIndexOf('.') + 1)
                .replaceAll("[\"`\\[\\]]", "")
                .strip()
                .toLowerCase(Locale.ROOT);
    }
}
