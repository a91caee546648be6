package dev.once.spring.key;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What the name of a field, or a map's key, says about its value. */
enum ValueName {
    PASSWORD,
    /** It changes with each sign-in, and the user stays the same. */
    SIGN_IN,
    OTHER;

    /** The claims of a token that change with each sign-in. */
    static final Set<String> SIGN_IN_CLAIMS =
            Set.of("iat", "exp", "nbf", "jti", "nonce", "auth_time", "sid", "at_hash");

    private static final Pattern PASSWORDS =
            Pattern.compile(".*(password|passwd|passphrase|pwd)(hash|digest|salt)?|pw");

    private static final Pattern SIGN_INS =
            Pattern.compile("(access|refresh|id|bearer|auth|raw|jwt|session|csrf)?token(value)?"
                    + "|jwt|credentials?|secret|pass|sessionid|issuedat|expiresat|iat|exp|nbf|jti|nonce|authtime");

    static ValueName of(String name) {
        String letters = name.replace("_", "").toLowerCase(Locale.ROOT);
        if (PASSWORDS.matcher(letters).matches()) {
            return PASSWORD;
        }
        return SIGN_INS.matcher(letters).matches() ? SIGN_IN : OTHER;
    }
}
