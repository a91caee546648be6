package dev.once.integration.redis.sync;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;

/** Names as Redis holds them. */
public final class Names {

    private Names() {}

    /** Leaves no colon, brace, comma, quote or space, so that a name cannot pass for part of the layout. */
    public static String escape(String name) {
        return URLEncoder.encode(name, StandardCharsets.UTF_8);
    }

    public static String unescape(String name) {
        return URLDecoder.decode(name, StandardCharsets.UTF_8);
    }
}
