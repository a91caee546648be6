package dev.once.integration.jdbc.sql;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A way in which a plain {@code SELECT} asks one of its tables for rows by the values of a column. Only the catalog knows
 * whether that is a key.
 *
 * @param joined whether a row of the table can come out more than once
 * @param selected the position in the result, from 1, of each column that may be the table's
 * @param selectsAll whether the result has just the table's columns
 */
public record KeyedSelect(
        String table,
        String column,
        List<Integer> parameters,
        boolean joined,
        Map<String, Integer> selected,
        boolean selectsAll) {

    private static final Set<String> NOT_PLAIN = Words.of(
            "select table values with or xor union intersect except minus group having over qualify connect into ;");
    private static final Set<String> AFTER_TABLE =
            Words.of(", where join inner left right full cross natural straight_join on using");
    private static final Set<String> BEFORE_TABLE = Words.of(", where join straight_join");
    private static final Set<String> AFTER_ITEM = Words.of(", from");
    private static final Set<String> MERGES_COLUMNS = Words.of("using natural");
    private static final int MAX_PARTS = 16;

    /** Those of a statement. There are none unless each row of its result comes from rows that it found. */
    static List<KeyedSelect> of(Tokens tokens) {
        int from = tokens.find(0, Set.of("from"));
        int where = tokens.find(from, Set.of("where"));
        List<KeyCondition> conditions = isPlain(tokens) ? KeyCondition.ofWhere(tokens, where) : List.of();
        List<TableReference> tables = conditions.isEmpty() ? List.of() : tablesAfter(tokens, from);
        boolean merged = !tokens.ends(tokens.find(from, MERGES_COLUMNS));
        List<KeyedSelect> found = new ArrayList<>(1);
        for (TableReference table : tables) {
            if (tables.stream()
                            .filter(other -> other.name().equals(table.name())
                                    || other.alias().equals(table.alias()))
                            .count()
                    > 1) {
                continue;
            }
            Predicate<@Nullable String> own = qualifier -> table.answersTo(qualifier) && (qualifier != null || !merged);
            Map<String, Integer> selected = selected(tokens, from, own);
            boolean all = tokens.is(from - 1, "*")
                    && ((from == 2 && tables.size() == 1)
                            || (from == 4 && tokens.name(1).equals(table.alias())));
            conditions.stream()
                    .filter(each -> own.test(each.qualifier()))
                    .limit(MAX_PARTS)
                    .forEach(each -> found.add(new KeyedSelect(
                            table.name(), each.column(), each.parameters(), tables.size() > 1, selected, all)));
        }
        return found;
    }

    /** Any function that Once does not know may be an aggregate, or make rows. */
    private static boolean isPlain(Tokens tokens) {
        int end = tokens.is(tokens.size() - 1, ";") ? tokens.size() - 1 : tokens.size();
        for (int i = 1; i < end; i++) {
            if (tokens.isAny(i, NOT_PLAIN)
                    || (tokens.isName(i) && tokens.is(i + 1, "(") && !tokens.isAny(i, Words.SCALAR))) {
                return false;
            }
        }
        return tokens.is(0, "select");
    }

    /** All tables up to the {@code WHERE}, or none if anything else stands among them. */
    private static List<TableReference> tablesAfter(Tokens tokens, int from) {
        List<TableReference> tables = new ArrayList<>(2);
        for (int i = from; !tokens.is(i, "where"); ) {
            TableReference table = TableReference.at(tokens, i + 1, AFTER_TABLE);
            if (table == null || !tokens.isAny(table.end(), AFTER_TABLE) || tables.size() == MAX_PARTS) {
                return List.of();
            }
            tables.add(table);
            i = tokens.find(table.end(), BEFORE_TABLE);
        }
        return tables;
    }

    /** The plain columns of the select list, up to the first star, after which positions are unknown. */
    private static Map<String, Integer> selected(Tokens tokens, int from, Predicate<@Nullable String> own) {
        Map<String, Integer> selected = new HashMap<>();
        int position = 1;
        for (int start = tokens.is(1, "distinct") ? 2 : 1; start < from; position++) {
            int end = tokens.find(start, AFTER_ITEM);
            if (tokens.is(end - 1, "*")) {
                break;
            }
            int column = tokens.lastPart(start);
            int alias = tokens.is(column + 1, "as") ? column + 2 : column + 1;
            if (tokens.isName(start)
                    && (alias == end || (alias + 1 == end && tokens.isName(alias)))
                    && own.test(column > start ? tokens.name(column - 2) : null)) {
                selected.putIfAbsent(tokens.name(column), position);
            }
            start = end + 1;
        }
        return selected;
    }
}
