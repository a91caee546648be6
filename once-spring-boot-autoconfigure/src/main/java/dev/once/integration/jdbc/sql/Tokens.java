package dev.once.integration.jdbc.sql;

import java.util.List;
import java.util.Set;

/** A statement's tokens by position. A position outside them holds a semicolon, so nobody needs to check the bounds. */
final class Tokens {

    private final List<Token> tokens;

    /** For an opening bracket, the position of the one that closes it. */
    private final int[] closing;

    Tokens(List<Token> tokens) {
        this.tokens = tokens;
        this.closing = new int[tokens.size()];
        int[] open = new int[tokens.size()];
        int depth = 0;
        for (int i = 0; i < closing.length; i++) {
            closing[i] = i;
            if (opens(i)) {
                open[depth++] = i;
            } else if (closes(i) && depth > 0) {
                closing[open[--depth]] = i;
            }
        }
    }

    int size() {
        return closing.length;
    }

    private Token get(int i) {
        return i >= 0 && i < closing.length ? tokens.get(i) : Token.SEMICOLON;
    }

    /** The keyword or sign here, and otherwise nothing. */
    String keyword(int i) {
        Token token = get(i);
        return token.kind() == Token.Kind.NAME ? "" : token.text();
    }

    boolean is(int i, String keyword) {
        return keyword(i).equals(keyword);
    }

    boolean isAny(int i, Set<String> keywords) {
        return keywords.contains(keyword(i));
    }

    boolean isName(int i) {
        Token.Kind kind = get(i).kind();
        return kind == Token.Kind.WORD || kind == Token.Kind.NAME;
    }

    String name(int i) {
        return get(i).text();
    }

    /** The number of the parameter here, or 0. */
    int parameter(int i) {
        return get(i).parameter();
    }

    boolean opens(int i) {
        String sign = keyword(i);
        return sign.equals("(") || sign.equals("[") || sign.equals("{");
    }

    boolean closes(int i) {
        String sign = keyword(i);
        return sign.equals(")") || sign.equals("]") || sign.equals("}");
    }

    /** Whether the statement, or the bracket that it stands in, ends here. */
    boolean ends(int i) {
        return is(i, ";") || closes(i);
    }

    /** The next position on this level: past the whole bracket, if one opens here. */
    int after(int i) {
        return i < closing.length ? closing[i] + 1 : i + 1;
    }

    /** The first of some keywords on this level, or else where the level ends. */
    int find(int from, Set<String> keywords) {
        int i = from;
        while (!ends(i) && !isAny(i, keywords)) {
            i = after(i);
        }
        return i;
    }

    /** The first position that holds none of some keywords. */
    int skip(int from, Set<String> keywords) {
        int i = from;
        while (isAny(i, keywords)) {
            i++;
        }
        return i;
    }

    /** The last part of a name such as {@code shop.product}, given its first. */
    int lastPart(int first) {
        int i = first;
        while (is(i + 1, ".") && isName(i + 2)) {
            i += 2;
        }
        return i;
    }
}
