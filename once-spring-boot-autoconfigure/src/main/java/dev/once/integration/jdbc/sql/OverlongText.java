package dev.once.integration.jdbc.sql;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells whether a statement that is too long to read can be nothing but a query. It keeps no token. */
final class OverlongText {

    /** A word with the bracket after it, a bracket after a quote or comment, or a semicolon with more behind it. */
    private static final Pattern PART = Pattern.compile("([\\w$\\P{ASCII}]++)\\s*+(\\()?|[\"`\\]/]\\s*+\\(|;\\s*+\\S");

    private static final Pattern QUERY = Pattern.compile("\\s*+(select|with)\\b", Pattern.CASE_INSENSITIVE);
    private static final Set<String> BEYOND_READING =
            Words.of("insert update delete merge replace truncate into call exec execute for lock nextval");

    private OverlongText() {}

    /** Words in texts and comments count too, so the answer errs towards no. */
    static boolean onlyReads(String text) {
        if (!QUERY.matcher(text).lookingAt()) {
            return false;
        }
        for (Matcher part = PART.matcher(text); part.find(); ) {
            String word = part.group(1) == null ? null : part.group(1).toLowerCase(Locale.ROOT);
            if (word == null || BEYOND_READING.contains(word) || (part.group(2) != null && !Words.isCommon(word))) {
                return false;
            }
        }
        return true;
    }
}
