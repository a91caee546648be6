package dev.once.integration.redis;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.core.NestedExceptionUtils;

/** Says why a command failed, without its message: that may quote the command, and so a result. */
final class RedisErrors {

    private static final Pattern CODE = Pattern.compile("[A-Z]{3,20} ");

    /** What {@code prelude.lua} raises. */
    private static final Pattern REFUSED = Pattern.compile("NOPERM once:([A-Z]{3,20})");

    private RedisErrors() {}

    static String describe(Throwable failure) {
        Throwable cause = NestedExceptionUtils.getMostSpecificCause(failure);
        String message = String.valueOf(cause.getMessage());
        Matcher refused = REFUSED.matcher(message);
        if (refused.find()) {
            return "the ACL of the Redis user refuses " + refused.group(1) + ": allow it";
        }
        if (message.startsWith("NOPERM ")) {
            return "NOPERM: the ACL of the Redis user lacks a command, key or channel, which ACL LOG shows";
        }
        Matcher code = CODE.matcher(message);
        return (code.lookingAt() ? code.group() : "") + cause.getClass().getName();
    }
}
