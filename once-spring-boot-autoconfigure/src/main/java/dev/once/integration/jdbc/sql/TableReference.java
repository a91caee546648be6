package dev.once.integration.jdbc.sql;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A table with its alias, as in {@code shop.product as p}.
 *
 * @param alias the table's own name if it has none
 * @param end the position after it
 */
record TableReference(String name, String alias, int end) {

    /** The reference at a position, if there is one. {@code followers} are the keywords that are no alias. */
    static @Nullable TableReference at(Tokens tokens, int start, Set<String> followers) {
        if (!tokens.isName(start)) {
            return null;
        }
        int name = tokens.lastPart(start);
        int alias = tokens.is(name + 1, "as") ? name + 2 : name + 1;
        return tokens.isName(alias) && !tokens.isAny(alias, followers)
                ? new TableReference(tokens.name(name), tokens.name(alias), alias + 1)
                : new TableReference(tokens.name(name), tokens.name(name), name + 1);
    }

    /** Whether a column with this qualifier can be one of its own. */
    boolean answersTo(@Nullable String qualifier) {
        return qualifier == null || qualifier.equals(alias);
    }
}
