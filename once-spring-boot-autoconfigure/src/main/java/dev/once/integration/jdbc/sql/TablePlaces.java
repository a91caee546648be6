package dev.once.integration.jdbc.sql;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Finds the names that stand where a table belongs. Any word that the catalog knows counts wherever it stands, so these
 * matter only to tell that the catalog lacks a table.
 */
final class TablePlaces {

    private static final Set<String> VERBS = Words.of("select perform delete update merge");
    private static final Set<String> NO_TABLE = Words.of("select with values insert update delete merge");
    private static final Set<String> BEFORE_NAME = Words.of("only lateral table low_priority ignore");
    private static final Set<String> AFTER_TABLES = Words.of("""
            where group order having limit offset fetch union intersect except window set returning values update share
            into loop duplicate conflict""");
    private static final Set<String> BEFORE_WITH_QUERY = Words.of("with recursive ,");
    private static final Set<String> MATERIALIZED = Words.of("not materialized");

    /** Where the reading stands within one pair of brackets. */
    private enum Clause {
        /** A {@code FROM} here belongs to a function, as in {@code extract(day from paid)}. */
        NONE,
        QUERY,
        TABLES
    }

    private final Tokens tokens;
    private final Set<String> found = new HashSet<>();

    /** The position from which each name means a {@code WITH} query. */
    private final Map<String, Integer> withQueries = new HashMap<>();

    private final Deque<Clause> outer = new ArrayDeque<>();
    private Clause clause = Clause.NONE;
    private boolean expectsTable;
    private boolean recursive;

    private TablePlaces(Tokens tokens) {
        this.tokens = tokens;
    }

    static Set<String> of(Tokens tokens) {
        TablePlaces places = new TablePlaces(tokens);
        for (int i = 0; i < tokens.size(); i++) {
            places.read(i);
        }
        return places.found;
    }

    private void read(int i) {
        if (tokens.opens(i)) {
            outer.push(clause);
            clause = expectsTable ? Clause.TABLES : Clause.NONE;
        } else if (tokens.closes(i)) {
            clause = Objects.requireNonNullElse(outer.poll(), Clause.NONE);
            expectsTable = false;
        } else if (tokens.is(i, ";")) {
            clause = Clause.NONE;
            expectsTable = false;
            recursive = false;
            withQueries.clear();
        } else if (expectsTable && !tokens.isAny(i, NO_TABLE)) {
            readTable(i);
        } else {
            noteWithQuery(i);
            readKeyword(i);
        }
    }

    private void readTable(int i) {
        // H2 has "final table (insert ...)", and PostgreSQL "rows from (...)".
        if (tokens.isAny(i, BEFORE_NAME)
                || (tokens.is(i + 1, "table") && tokens.is(i + 2, "("))
                || (tokens.is(i, "rows") && tokens.is(i + 1, "from"))
                || tokens.is(i, "from")) {
            return;
        }
        expectsTable = false;
        int last = tokens.lastPart(i);
        String name = tokens.isName(i) ? tokens.name(last) : Sql.UNREADABLE_NAME;
        boolean isWithQuery = last == i && withQueries.getOrDefault(name, Integer.MAX_VALUE) <= i;
        if (!isWithQuery && !tokens.is(last + 1, "(") && !name.equals("dual")) {
            found.add(name);
        }
    }

    private void readKeyword(int i) {
        boolean inTables = clause == Clause.TABLES;
        expectsTable = switch (tokens.keyword(i)) {
            case "from" -> clause != Clause.NONE && !(tokens.is(i - 1, "distinct") && !tokens.is(i - 2, "select"));
            case "join", "straight_join", "apply", "," -> inTables;
            case "using" -> (inTables || clause == Clause.QUERY) && tokens.isName(i + 1);
            case "table" -> tokens.isName(i + 1);
            case "update", "truncate" -> WriteReader.begins(tokens, i);
            default -> false;
        };
        if (expectsTable) {
            clause = Clause.TABLES;
        } else if (tokens.isAny(i, VERBS) || (inTables && tokens.isAny(i, AFTER_TABLES))) {
            clause = Clause.QUERY;
        }
    }

    private void noteWithQuery(int i) {
        recursive |= tokens.is(i, "recursive");
        if (tokens.is(i, "with") && tokens.is(i - 1, "(")) {
            clause = Clause.QUERY;
        }
        if (!tokens.isName(i) || !tokens.isAny(i - 1, BEFORE_WITH_QUERY)) {
            return;
        }
        int as = tokens.is(i + 1, "(") ? tokens.after(i + 1) : i + 1;
        int body = tokens.is(as, "as") ? tokens.skip(as + 1, MATERIALIZED) : as;
        if (body > as && tokens.is(body, "(")) {
            withQueries.putIfAbsent(tokens.name(i), recursive ? i : tokens.after(body));
        }
    }
}
