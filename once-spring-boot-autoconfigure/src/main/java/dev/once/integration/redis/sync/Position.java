package dev.once.integration.redis.sync;

import java.util.Map;
import java.util.regex.Pattern;

/** A place in the record of exact flushes. After a failover two histories may share a number, but not a token. */
public record Position(long number, long token) {

    public static final Position START = new Position(0, 0);

    private static final Pattern TOKEN = Pattern.compile("\\p{XDigit}{1,15}");

    /** Where the record ends, according to the control hash. */
    public static Position lastIn(Map<String, String> control) {
        ControlFields.Version last = ControlFields.Version.of(control.get(ControlFields.RECORD));
        return TOKEN.matcher(last.payload()).matches()
                ? new Position(last.number(), Long.parseLong(last.payload(), 16))
                : START;
    }
}
