package dev.once.integration.jdbc.sql;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns a text into {@link Sql}. It never throws. */
public final class SqlReader {

    /** A longer text is not read. */
    public static final int MAX_LENGTH = 1 << 20;

    private SqlReader() {}

    /** Reads one statement, or several with semicolons between them, in a time that is linear in their length. */
    public static Sql statement(String text, Dialect dialect) {
        return text.length() > MAX_LENGTH && OverlongText.onlyReads(text) ? Sql.ANY_READ : read(text, dialect, false);
    }

    /** Reads the body of a view, routine or trigger. {@code null} is one that the user may not see, or that is no SQL. */
    public static Sql definition(@Nullable String text, Dialect dialect) {
        return text == null || text.isBlank() ? Sql.ANYTHING : read(text, dialect, true);
    }

    private static Sql read(String text, Dialect dialect, boolean definition) {
        List<List<Token>> readings = text.length() > MAX_LENGTH ? List.of() : Tokenizer.readings(text, dialect);
        if (readings.isEmpty()) {
            // A statement that cannot be read may be DDL.
            return definition ? Sql.ANYTHING : Sql.of(Set.of(Trait.DDL, Trait.READS_ANYTHING, Trait.SETTLES_WRITES));
        }
        List<Token> all = readings.get(0);
        for (List<Token> other : readings.subList(1, readings.size())) {
            all.add(Token.SEMICOLON);
            all.addAll(other);
        }
        return new StatementReader(new Tokens(all), dialect, definition).read();
    }
}
