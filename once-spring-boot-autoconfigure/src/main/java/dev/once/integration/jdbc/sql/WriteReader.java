package dev.once.integration.jdbc.sql;

import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Reads the write that a verb begins. */
final class WriteReader {

    private static final Set<String> VERBS = Words.of("insert update delete merge replace truncate");
    private static final Set<String> MODIFIERS = Words.of("low_priority high_priority delayed quick ignore only");
    private static final Set<String> BEFORE_OTHER_UPDATE = Words.of("for key on");
    private static final Set<String> BEFORE_VERB = Words.of("; ( ) begin atomic then else loop do repeat for");
    private static final Set<String> AFTER_MERGE_ACTION =
            Words.of("( set values default overriding when where returning");
    private static final Set<String> AFTER_TARGET = Words.of("set where using returning order limit");
    private static final Set<String> AFTER_SET = Words.of("from where returning order limit");
    private static final Set<String> UPDATE = Set.of("update");
    private static final Set<String> SET = Set.of("set");

    private WriteReader() {}

    /** Whether a write begins here, and no lock, function, column, or action of an upsert or merge. */
    static boolean begins(Tokens tokens, int i) {
        if (!tokens.isAny(i, VERBS)) {
            return false;
        }
        return switch (tokens.keyword(i)) {
            case "update" -> !tokens.isAny(i - 1, BEFORE_OTHER_UPDATE) && !tokens.is(i + 1, "set");
            case "insert" -> !tokens.isAny(i + 1, AFTER_MERGE_ACTION) || tokens.is(i - 1, ";");
            case "delete" -> !tokens.ends(i + 1) && !tokens.isAny(i + 1, AFTER_MERGE_ACTION);
            default ->
                tokens.is(i + 1, "into")
                        || (tokens.isAny(i - 1, BEFORE_VERB) && tokens.isName(i + 1) && !tokens.is(i + 1, "from"));
        };
    }

    static Write read(Tokens tokens, int verb) {
        int next = tokens.skip(verb + 1, MODIFIERS);
        int into = tokens.is(next, "into") ? next + 1 : next;
        return switch (tokens.keyword(verb)) {
            case "insert" -> insert(tokens, into);
            case "update" -> update(tokens, next);
            case "delete" -> delete(tokens, next);
            case "truncate" -> Write.of(Write.Kind.ANY, null, Set.of());
            default -> Write.of(Write.Kind.ANY, nameAt(tokens, tokens.skip(into, MODIFIERS)), Set.of());
        };
    }

    private static Write insert(Tokens tokens, int target) {
        int update = tokens.find(target, UPDATE);
        while (tokens.is(update - 1, "for") && !tokens.ends(update)) {
            update = tokens.find(update + 1, UPDATE);
        }
        return tokens.ends(update)
                ? Write.of(Write.Kind.INSERT, nameAt(tokens, target), Set.of())
                : Write.of(Write.Kind.UPSERT, nameAt(tokens, target), assigned(tokens, tokens.skip(update + 1, SET)));
    }

    private static Write update(Tokens tokens, int target) {
        int set = tokens.find(target, SET);
        Set<String> columns = assigned(tokens, set + 1);
        TableReference table = TableReference.at(tokens, target, AFTER_TARGET);
        return table == null || table.end() != set
                ? Write.of(Write.Kind.UPDATE, null, columns)
                : new Write(
                        Write.Kind.UPDATE,
                        table.name(),
                        columns,
                        conditions(tokens, table, tokens.find(set, AFTER_SET)));
    }

    private static Write delete(Tokens tokens, int next) {
        // MySQL's "delete p from product p" names its one table twice.
        int from = tokens.is(next, "from") || !tokens.is(next + 1, "from") ? next : next + 1;
        int target = tokens.is(from, "from") ? tokens.skip(from + 1, MODIFIERS) : from;
        TableReference table = TableReference.at(tokens, target, AFTER_TARGET);
        boolean alone = table != null
                && (tokens.ends(table.end()) || tokens.isAny(table.end(), AFTER_TARGET))
                && !tokens.is(table.end(), "using");
        return table != null && alone
                ? new Write(Write.Kind.DELETE, table.name(), Set.of(), conditions(tokens, table, table.end()))
                : Write.of(Write.Kind.DELETE, null, Set.of());
    }

    private static List<KeyCondition> conditions(Tokens tokens, TableReference table, int where) {
        return KeyCondition.ofWhere(tokens, where).stream()
                .filter(each -> table.answersTo(each.qualifier()))
                .toList();
    }

    /** Every name to the left of an assignment. */
    private static Set<String> assigned(Tokens tokens, int from) {
        Set<String> columns = new HashSet<>();
        boolean left = true;
        for (int i = from;
                !tokens.ends(i) && !tokens.is(i, "where") && !tokens.is(i, "returning");
                i = tokens.after(i)) {
            left = tokens.is(i, ",") || (left && !tokens.is(i, "="));
            if (left && tokens.isName(i)) {
                columns.add(tokens.name(i));
            } else if (left && tokens.is(i, "(")) {
                for (int inner = i + 1; !tokens.ends(inner); inner = tokens.after(inner)) {
                    if (tokens.isName(inner)) {
                        columns.add(tokens.name(inner));
                    }
                }
            }
        }
        return columns;
    }

    private static String nameAt(Tokens tokens, int i) {
        return tokens.isName(i) ? tokens.name(tokens.lastPart(i)) : Sql.UNREADABLE_NAME;
    }
}
