package dev.once.integration.jdbc.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Splits a statement into tokens, in one pass.
 *
 * <p>The server's settings and version decide whether a backslash escapes a quote, and how some comments are read. A text
 * that has either is read each way, and all readings that could be valid count.
 */
final class Tokenizer {

    private final CharSequence sql;
    private final Dialect dialect;
    private final boolean backslashEscapes;

    /** Whether MySQL runs a comment that names a version, or an unknown database nests comments. */
    private final boolean otherComments;

    private final List<Token> tokens = new ArrayList<>();
    private int at;
    private int parameters;
    private int depth;
    private boolean valid = true;
    private boolean ambiguous;

    private Tokenizer(CharSequence sql, Dialect dialect, boolean backslashEscapes, boolean otherComments) {
        this.sql = sql;
        this.dialect = dialect;
        this.backslashEscapes = backslashEscapes;
        this.otherComments = otherComments;
    }

    /** The different ways to read a text. Mostly there is one, and there is none if a quote or bracket is left open. */
    static List<List<Token>> readings(CharSequence sql, Dialect dialect) {
        List<List<Token>> readings = new ArrayList<>(1);
        for (int way = 0; way < 4; way++) {
            Tokenizer tokenizer = new Tokenizer(sql, dialect, way % 2 == 1, way >= 2);
            if (tokenizer.read() && !readings.contains(tokenizer.tokens)) {
                readings.add(tokenizer.tokens);
            }
            if (way == 0 && !tokenizer.ambiguous) {
                break;
            }
        }
        return readings;
    }

    private boolean read() {
        while (valid && at < sql.length()) {
            char c = sql.charAt(at);
            if (isSpace(c)) {
                at++;
            } else if (!skipComment(c)) {
                readToken(c);
            }
        }
        return valid && depth == 0;
    }

    private void readToken(char c) {
        if (c == '\'') {
            quoted('\'', backslashEscapes && dialect != Dialect.H2);
            tokens.add(Token.VALUE);
        } else if (c == '"' || (c == '`' && dialect != Dialect.POSTGRESQL)) {
            add(Token.Kind.NAME, quoted(c, c == '"' && backslashEscapes && dialect == Dialect.MYSQL));
        } else if (c == '[' && dialect == Dialect.OTHER && bracketHoldsName()) {
            add(Token.Kind.NAME, quoted(']', false));
        } else if (c == '$' && skipDollarQuoted()) {
            tokens.add(Token.VALUE);
        } else if (isWordPart(c)) {
            readWord();
        } else if (c == '?') {
            readParameter();
        } else {
            depth += "([{".indexOf(c) >= 0 ? 1 : 0;
            depth -= ")]}".indexOf(c) >= 0 ? 1 : 0;
            valid = depth >= 0 && c != '\\';
            tokens.add(new Token(Token.Kind.SIGN, String.valueOf(c), 0));
            at++;
        }
    }

    private void readWord() {
        int start = at;
        boolean number = true;
        for (char c = peek(at); isWordPart(c); c = peek(++at)) {
            number &= isDigit(c);
        }
        String word = sql.subSequence(start, at).toString();
        if (number) {
            at += peek(at) == '.' ? 1 : 0;
            tokens.add(Token.VALUE);
        } else if (peek(at) == '\'' && dialect == Dialect.POSTGRESQL && word.equalsIgnoreCase("e")) {
            quoted('\'', true);
            tokens.add(Token.VALUE);
        } else {
            // U&"..." can spell any name in escapes.
            valid = !(word.equalsIgnoreCase("u") && peek(at) == '&' && peek(at + 1) == '"');
            boolean member =
                    peek(start - 1) == '.' && !tokens.isEmpty() && lastText().equals(".");
            add(member ? Token.Kind.NAME : Token.Kind.WORD, word);
        }
    }

    /** {@code ??} is an operator and {@code ?1} has its own number, so from there on the count means nothing. */
    private void readParameter() {
        char next = peek(++at);
        if (next == '?' || isDigit(next)) {
            parameters = -1;
        }
        tokens.add(parameters < 0 ? Token.VALUE : new Token(Token.Kind.PARAMETER, "", ++parameters));
    }

    /** Passes over a quoted text, and returns what it holds. */
    private String quoted(char quote, boolean escapes) {
        StringBuilder text = new StringBuilder();
        for (at++; at < sql.length(); at++) {
            char c = sql.charAt(at);
            ambiguous |= c == '\\';
            if ((c == '\\' && escapes) || (c == quote && peek(at + 1) == quote)) {
                c = peek(++at);
            } else if (c == quote) {
                at++;
                return text.toString();
            }
            text.append(c);
        }
        valid = false;
        return "";
    }

    /** Whether a bracket holds words alone, as SQL Server's names do, and no array or subscript with a query in it. */
    private boolean bracketHoldsName() {
        int end = at + 1;
        while (isWordPart(peek(end)) || peek(end) == ' ' || peek(end) == '-') {
            end++;
        }
        return peek(end) == ']';
    }

    private boolean skipDollarQuoted() {
        if (dialect == Dialect.MYSQL) {
            return false;
        }
        int start = at;
        int end = dialect == Dialect.H2 || isDigit(peek(at + 1)) ? at + 1 : endOfTag(at);
        if (peek(end) != '$') {
            return false;
        }
        int length = end + 1 - start;
        for (at = end + 1; at < sql.length(); at++) {
            // A tag holds no dollar, so a comparison that fails has passed over no other candidate.
            int same = 0;
            while (same < length && peek(at + same) == sql.charAt(start + same)) {
                same++;
            }
            if (same == length) {
                at += length;
                return true;
            }
        }
        valid = false;
        return true;
    }

    private int endOfTag(int dollar) {
        int end = dollar + 1;
        while (isWordPart(peek(end)) && peek(end) != '$') {
            end++;
        }
        return end;
    }

    private boolean skipComment(char c) {
        boolean mysql = dialect == Dialect.MYSQL;
        if ((c == '-' && peek(at + 1) == '-' && (!mysql || peek(at + 2) <= ' '))
                || (c == '#' && mysql)
                || (c == '/' && peek(at + 1) == '/' && dialect == Dialect.H2)) {
            while (at < sql.length() && peek(at) != '\n' && (mysql || peek(at) != '\r')) {
                at++;
            }
        } else if (c == '/' && peek(at + 1) == '*') {
            at += 2;
            skipBlockComment();
        } else if (c == '*' && mysql && otherComments && peek(at + 1) == '/') {
            at += 2;
        } else {
            return false;
        }
        return true;
    }

    private void skipBlockComment() {
        if (dialect == Dialect.MYSQL && (peek(at) == '!' || (peek(at) == 'M' && peek(at + 1) == '!'))) {
            ambiguous = true;
            if (otherComments) {
                at += peek(at) == 'M' ? 2 : 1;
                while (isDigit(peek(at))) {
                    at++;
                }
                return;
            }
        }
        boolean nests = dialect == Dialect.OTHER ? otherComments : dialect != Dialect.MYSQL;
        int open = 1;
        while (open > 0 && at < sql.length()) {
            char c = sql.charAt(at++);
            boolean opens = c == '/' && peek(at) == '*';
            ambiguous |= opens;
            if ((c == '*' && peek(at) == '/') || (opens && nests)) {
                open += opens ? 1 : -1;
                at++;
            }
        }
        valid = open == 0;
    }

    private void add(Token.Kind kind, String text) {
        tokens.add(new Token(kind, text.toLowerCase(Locale.ROOT), 0));
    }

    private String lastText() {
        return tokens.get(tokens.size() - 1).text();
    }

    private char peek(int index) {
        return index >= 0 && index < sql.length() ? sql.charAt(index) : '\0';
    }

    private static boolean isSpace(char c) {
        return c <= ' ' || (c >= 0x80 && Character.isSpaceChar(c));
    }

    private static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }

    private static boolean isWordPart(char c) {
        return c >= 0x80 ? !isSpace(c) : Character.isLetterOrDigit(c) || c == '_' || c == '$';
    }
}
