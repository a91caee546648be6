package dev.once.integration.jdbc.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A {@code column = ?} or {@code column in (?, ...)} that every row of a statement meets. */
public record KeyCondition(@Nullable String qualifier, String column, List<Integer> parameters) {

    private static final Set<String> CLAUSES = Words.of("order limit offset fetch for lock returning");

    /** What binds more loosely than {@code AND}, or may hold one. In MySQL, {@code ||} is {@code OR}. */
    private static final Set<String> LOOSER = Words.of("or xor case | @");

    private static final int MAX_DEPTH = 8;

    /** The conditions of the {@code WHERE} at a position, if there is one. */
    static List<KeyCondition> ofWhere(Tokens tokens, int where) {
        List<KeyCondition> found = new ArrayList<>(1);
        if (tokens.is(where, "where")) {
            collect(tokens, where + 1, 0, found);
        }
        return found;
    }

    private static void collect(Tokens tokens, int from, int depth, List<KeyCondition> found) {
        if (depth > MAX_DEPTH || tokens.is(from, "select") || !tokens.ends(tokens.find(from, LOOSER))) {
            return;
        }
        int start = from;
        int betweens = 0;
        for (int i = from; ; i = tokens.after(i)) {
            boolean last = tokens.ends(i) || tokens.isAny(i, CLAUSES);
            if (tokens.is(i, "between")) {
                betweens++;
            } else if (tokens.is(i, "and") && betweens > 0) {
                betweens--;
            } else if (last || tokens.is(i, "and")) {
                if (tokens.is(start, "(") && tokens.after(start) == i && !tokens.is(start + 1, "with")) {
                    collect(tokens, start + 1, depth + 1, found);
                } else {
                    match(tokens, start, i, found);
                }
                start = i + 1;
            }
            if (last) {
                return;
            }
        }
    }

    private static void match(Tokens tokens, int start, int end, List<KeyCondition> found) {
        int column = tokens.lastPart(start);
        List<Integer> parameters = new ArrayList<>(1);
        if (tokens.is(column + 1, "=") && column + 3 == end) {
            parameters.add(tokens.parameter(column + 2));
        } else if (tokens.is(column + 1, "in") && tokens.is(column + 2, "(") && tokens.after(column + 2) == end) {
            for (int i = column + 3; i < end - 1; i += 2) {
                parameters.add(i + 2 == end || tokens.is(i + 1, ",") ? tokens.parameter(i) : 0);
            }
        }
        if (tokens.isName(start) && !parameters.isEmpty() && !parameters.contains(0)) {
            found.add(new KeyCondition(
                    column > start ? tokens.name(column - 2) : null, tokens.name(column), List.copyOf(parameters)));
        }
    }
}
