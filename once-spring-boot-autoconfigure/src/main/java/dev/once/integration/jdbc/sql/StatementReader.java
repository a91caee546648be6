package dev.once.integration.jdbc.sql;

import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Collects what tokens say. It knows no grammar, only the words after which something matters. */
final class StatementReader {

    /** Reading a write looks ahead to the end of its statement, so a limit on their number keeps the time linear. */
    private static final int MAX_WRITES = 32;

    private static final Set<String> BEFORE_VERB = Words.of("( { =");
    private static final Set<String> LOCK_STRENGTHS = Words.of("update share no key");
    private static final Set<String> TEMPORARY = Words.of("temp temporary");
    private static final Set<String> BEFORE_NEW_TABLE =
            Words.of("or replace cached memory global local temp temporary table if not exists");
    private static final Set<String> MAKES_SET_A_QUERY = Words.of("( select statement");

    private final Tokens tokens;
    private final Dialect dialect;
    private final boolean definition;
    private final Set<String> names = new HashSet<>();
    private final Set<String> calls = new HashSet<>();
    private final Set<String> procedures = new HashSet<>();
    private final Set<String> temporaryTables = new HashSet<>();
    private final Set<Trait> traits = EnumSet.noneOf(Trait.class);
    private final Set<Write> writes = new LinkedHashSet<>();
    private boolean concernsTables;
    private int writesInStatement;
    private String verb = "";

    StatementReader(Tokens tokens, Dialect dialect, boolean definition) {
        this.tokens = tokens;
        this.dialect = dialect;
        this.definition = definition;
        this.concernsTables = definition;
    }

    Sql read() {
        for (int i = 0; i < tokens.size(); i++) {
            if (tokens.is(i - 1, ";") && !tokens.is(i, ";")) {
                writesInStatement = 0;
                if (!definition) {
                    readVerb(i);
                }
            }
            if (tokens.isName(i)) {
                readName(i);
                readKeyword(i);
            }
        }
        if (traits.contains(Trait.DDL) || (!concernsTables && writes.isEmpty())) {
            return new Sql(Set.of(), Set.of(), Set.of(), Set.of(), temporaryTables, traits, List.of(), List.of());
        }
        Set<String> tables = TablePlaces.of(tokens);
        writes.stream().map(Write::table).filter(Objects::nonNull).forEach(tables::add);
        return new Sql(
                Set.copyOf(names),
                Set.copyOf(tables),
                Set.copyOf(calls),
                Set.copyOf(procedures),
                Set.of(),
                traits,
                List.copyOf(writes),
                definition ? List.of() : KeyedSelect.of(tokens));
    }

    private void readVerb(int start) {
        int i = start;
        while (tokens.isAny(i, BEFORE_VERB) || tokens.parameter(i) > 0) {
            i++;
        }
        verb = tokens.keyword(i);
        // What follows the end of a transaction may be a part of the next.
        traits.remove(Trait.ENDS);
        if (Words.QUERIES.contains(verb) || (verb.equals("declare") && dialect == Dialect.POSTGRESQL)) {
            concernsTables = true;
        } else if (verb.equals("set")) {
            concernsTables |= !tokens.ends(tokens.find(i, MAKES_SET_A_QUERY));
        } else if (verb.equals("fetch") || verb.equals("move")) {
            traits.add(Trait.READS_ANYTHING);
        } else if (verb.equals("lock") || verb.equals("unlock")) {
            traits.addAll(List.of(Trait.LOCKS, Trait.SETTLES_WRITES));
        } else if (!Words.SESSION.contains(verb) && !readTransactionControl(i)) {
            ddl(i);
        }
    }

    private boolean readTransactionControl(int i) {
        int next = tokens.is(i + 1, "work") || tokens.is(i + 1, "transaction") ? i + 2 : i + 1;
        switch (verb) {
            case "begin", "start" -> {
                if (!tokens.isAny(i + 1, Words.TRANSACTION_OPTIONS)) {
                    return false;
                }
                traits.add(Trait.BEGINS);
            }
            case "commit", "rollback", "end", "abort" -> {
                if (tokens.is(next, ";")) {
                    traits.remove(Trait.BEGINS);
                    traits.add(Trait.ENDS);
                } else if (!tokens.is(next, "to") && !tokens.is(next, "and")) {
                    // Such as COMMIT PREPARED, which commits what another connection wrote.
                    return false;
                }
            }
            default -> {
                return false;
            }
        }
        traits.add(Trait.SETTLES_WRITES);
        return true;
    }

    private void ddl(int verbAt) {
        traits.addAll(List.of(Trait.DDL, Trait.READS_ANYTHING, Trait.SETTLES_WRITES));
        int name = tokens.skip(verbAt + 1, BEFORE_NEW_TABLE);
        for (int i = verbAt + 1; i < name && !tokens.is(verbAt, "drop"); i++) {
            if (tokens.isAny(i, TEMPORARY)) {
                temporaryTables.add(tokens.name(tokens.lastPart(name)));
                return;
            }
        }
    }

    private void readName(int i) {
        String name = tokens.name(i);
        boolean called = tokens.is(i + 1, "(");
        names.add(name);
        if (called) {
            calls.add(name);
            note(Words.CLOCK_FUNCTIONS.contains(name), Trait.READS_CLOCK);
            note(Words.LOCK_FUNCTIONS.contains(name), Trait.LOCKS);
            note(Words.QUERY_FUNCTIONS.contains(name), Trait.READS_ANYTHING);
            note(Words.PREVIOUS_STATEMENT.contains(name), Trait.FOLLOWS_PREVIOUS);
            note(name.equals("dblink_exec"), Trait.WRITES_ANYTHING);
        }
        note((called || tokens.is(i - 1, ".")) && Words.SEQUENCE_FUNCTIONS.contains(name), Trait.DRAWS_FROM_SEQUENCE);
        if (verb.equals("set") && name.equals("autocommit")) {
            traits.addAll(List.of(Trait.SETS_AUTOCOMMIT, Trait.SETTLES_WRITES));
        }
    }

    private void readKeyword(int i) {
        note(tokens.isAny(i, Words.CLOCK_VALUES), Trait.READS_CLOCK);
        boolean isVariable =
                dialect != Dialect.POSTGRESQL && tokens.is(i - 1, "@") && !tokens.is(i - 2, "@") && !verb.equals("set");
        note(isVariable || tokens.isAny(i, Words.SESSION_VALUES), Trait.READS_SESSION);
        // MariaDB's "set statement ... for update t" is no lock.
        if (WriteReader.begins(tokens, i) || (verb.equals("set") && tokens.is(i, "update"))) {
            readWrite(i);
        } else if (definition && tokens.isAny(i, Words.DDL) && tokens.isAny(i - 1, Words.BEFORE_STATEMENT)) {
            ddl(i);
        }
        switch (tokens.keyword(i)) {
            case "for" -> {
                note(tokens.isAny(i + 1, LOCK_STRENGTHS), Trait.LOCKS);
                note(tokens.is(i - 1, "value") && tokens.isName(i - 2), Trait.DRAWS_FROM_SEQUENCE);
            }
            case "lock" -> note(tokens.is(i + 1, "in") || tokens.is(i + 1, "table"), Trait.LOCKS);
            case "call" -> readCall(i + 1);
            case "into" -> readInto(i);
            case "execute", "exec" -> {
                if (definition || dialect == Dialect.OTHER) {
                    traits.addAll(Sql.ANYTHING.traits());
                }
            }
            default -> {}
        }
    }

    private void readWrite(int i) {
        if (++writesInStatement > MAX_WRITES) {
            traits.add(Trait.WRITES_ANYTHING);
            return;
        }
        writes.add(WriteReader.read(tokens, i));
        if (tokens.is(i, "truncate")) {
            traits.add(Trait.SETTLES_WRITES);
            note(!tokens.ends(tokens.find(i, Set.of("cascade"))), Trait.WRITES_ANYTHING);
        }
    }

    private void readCall(int name) {
        if (tokens.isName(name)
                && (definition
                        ? tokens.isAny(name - 2, Words.BEFORE_STATEMENT)
                        : verb.equals("call") || verb.equals("set"))) {
            String procedure = tokens.name(tokens.lastPart(name));
            calls.add(procedure);
            // H2 can call any expression.
            if (dialect != Dialect.H2) {
                procedures.add(procedure);
                traits.add(Trait.SETTLES_WRITES);
            }
        }
    }

    /** Outside a routine, {@code SELECT ... INTO name} creates a table. */
    private void readInto(int i) {
        if (!definition && writesInStatement == 0 && dialect != Dialect.MYSQL && tokens.isName(i + 1)) {
            ddl(i);
        }
    }

    private void note(boolean holds, Trait trait) {
        if (holds) {
            traits.add(trait);
        }
    }
}
