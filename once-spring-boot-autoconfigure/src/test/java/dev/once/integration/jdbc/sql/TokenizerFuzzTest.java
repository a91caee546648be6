package dev.once.integration.jdbc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.AbstractList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TokenizerFuzzTest {

    private static final List<String> PIECES = List.of("""
            select from where join on with as recursive insert into update set delete merge replace truncate call using table
            values in and or between for begin commit to create temp a b.c ( ) ( ) [ ] { } , ; . * = ? ?? ?1 1 1. ' '' " ` \\ \\'
            -- # // /* */ /*! $ $$ $a$ E' U&" é \0""".split("\\s+"));

    /** A text that counts how often it is looked at. */
    private static final class CountingText implements CharSequence {
        private final String text;
        private long looks;

        CountingText(String text) {
            this.text = text;
        }

        @Override
        public int length() {
            return text.length();
        }

        @Override
        public char charAt(int index) {
            looks++;
            return text.charAt(index);
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            looks += end - start;
            return text.substring(start, end);
        }
    }

    private static String randomText(Random random, int pieces) {
        return Stream.generate(() -> PIECES.get(random.nextInt(PIECES.size())) + (random.nextInt(8) == 0 ? "" : " "))
                .limit(1 + random.nextInt(pieces))
                .collect(Collectors.joining());
    }

    @ParameterizedTest
    @EnumSource
    void anyTextIsRead(Dialect dialect) {
        Random random = new Random(1);
        int understood = 0;
        for (int i = 0; i < 20_000; i++) {
            String text = (i % 2 == 0 ? "select " : "") + randomText(random, 12);
            understood += SqlReader.statement(text, dialect).has(Trait.DDL) ? 0 : 1;
            SqlReader.definition(text, dialect);
        }

        assertThat(understood).isGreaterThan(1_000);
    }

    @ParameterizedTest
    @EnumSource
    void workIsLinearForAnyRepeatedPattern(Dialect dialect) {
        Random random = new Random(2);
        for (int i = 0; i < 500; i++) {
            assertLinear("select 1 from a where ", randomText(random, 4), "", dialect);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "update a ",
                "for update ",
                "insert a ",
                "a.",
                "a.b, ",
                "a = ? and ",
                "? , ",
                "join a ",
                "w as (1), ",
                "set ",
                "into a ",
                "; set a ",
                "; create temp ",
                "truncate a ",
                "not ",
                ", w as not ",
                "$a",
                "[a ",
                "/*",
                "a between ",
                "call a."
            })
    void workIsLinearForPatternThatInvitesLookingAhead(String pattern) {
        for (String start : List.of(
                "select ", "select 1 from ", "select 1 from a where ", "insert into a ", "update a set ", "$aaaa$")) {
            assertLinear(start, pattern, "", Dialect.POSTGRESQL);
            assertLinear(start, pattern, "", Dialect.OTHER);
            assertLinear(start, pattern + "(", ")", Dialect.POSTGRESQL);
        }
    }

    private static void assertLinear(String start, String pattern, String closing, Dialect dialect) {
        long small = work(start + pattern.repeat(200) + closing.repeat(200), dialect);
        long large = work(start + pattern.repeat(800) + closing.repeat(800), dialect);

        assertThat(large).as("%s%s in %s", start, pattern, dialect).isLessThan(small * 5);
    }

    /** How many characters and tokens are looked at. */
    private static long work(String sql, Dialect dialect) {
        CountingText text = new CountingText(sql);
        for (List<Token> tokens : Tokenizer.readings(text, dialect)) {
            List<Token> counting = new AbstractList<>() {
                @Override
                public Token get(int index) {
                    text.looks++;
                    return tokens.get(index);
                }

                @Override
                public int size() {
                    return tokens.size();
                }
            };
            new StatementReader(new Tokens(counting), dialect, false).read();
            new StatementReader(new Tokens(counting), dialect, true).read();
        }
        return text.looks;
    }
}
