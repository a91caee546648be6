package dev.once.integration.jdbc.sql;

/**
 * One word, value or sign of a statement.
 *
 * @param text in lower case and without quotes; empty for a value
 * @param parameter the number of a {@code ?}, from 1
 */
record Token(Kind kind, String text, int parameter) {

    static final Token VALUE = new Token(Kind.VALUE, "", 0);
    static final Token SEMICOLON = new Token(Kind.SIGN, ";", 0);

    enum Kind {
        /** A keyword or a name. */
        WORD,
        /** A name for certain, since it is quoted or follows a dot. */
        NAME,
        VALUE,
        PARAMETER,
        SIGN
    }
}
