package dev.once.integration.redis;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.util.StringUtils;

/**
 * What {@code sync.lua} returns.
 *
 * @param head where the log of the control hash ends
 * @param control the whole hash
 * @param page entries of the record, one a line
 * @param more whether the record goes on after them
 * @param receipt the node's receipt as it was found
 * @param token that of the entries which this sync added
 * @param vanished how many writers it found to be gone
 */
record SyncReply(
        Head head,
        Map<String, String> control,
        String page,
        boolean more,
        long receipt,
        long token,
        boolean publishRefused,
        int vanished) {

    private static final int FIRST_FIELD = 8;
 private static final Pattern HEAD = Pattern.compile("\\d{1,18} \\p{XDigit}+( \\d{1,18}){5}");

    /**
     * A place in the log.
     *
     * @param digest that of the hash there
     * @param announced the number up to which a message has told of the changes
     */
    record Head(long number, String digest, long announced) {

        static final Head NONE = new Head(0, "", 0);
    }

    /** Reads a reply to a node that knew the hash as {@code known}. */
    static SyncReply of(List<String> parts, Map<String, String> known) {
        String[] words = parts.get(0).split(" ", -1);
        Head head = new Head(Long.parseLong(words[0]), words[1], Long.parseLong(words[3]));
        Map<String, String> control = new HashMap<>(parts.size() > FIRST_FIELD ? Map.of() : known);
        putAll(parts, FIRST_FIELD, control);
        for (String line : StringUtils.delimitedListToStringArray(parts.get(1), "\n\n")) {
            putAll(Arrays.asList(line.split("\n", -1)), 1, control);
        }
        return parts.size() < FIRST_FIELD
                ? new SyncReply(head, control, parts.get(2), false, 0, -1, false, 0)
                : new SyncReply(
                        head,
                        control,
                        parts.get(2),
                        Boolean.parseBoolean(parts.get(3)),
                        Long.parseLong(parts.get(4)),
                        Long.parseLong(parts.get(5), 16),
                        Boolean.parseBoolean(parts.get(6)),
                        Integer.parseInt(parts.get(7)));
    }

    /**
     * Reads the changes that a message holds, for a node that knew the hash at a place in the log, and the record up to a number.
     * Gives {@code null} unless they go on from there.
     */
    static @Nullable SyncReply ofMessage(String message, Head at, Map<String, String> known, long lastEntry) {
        String[] parts = message.split("\t", -1);
        if (parts.length != 4 || !HEAD.matcher(parts[1]).matches() || at.digest().isEmpty()) {
            return null;
        }
        int unread = ("\n\n" + parts[2]).indexOf("\n\n" + at.digest() + "\n");
        int page = lastEntry == 0 ? 0 : ("\n" + parts[3]).indexOf("\n" + lastEntry + " ");
        SyncReply reply = of(List.of(parts[1], unread < 0 ? "" : parts[2].substring(unread), page < 0 ? "" : parts[3].substring(page)), known);
        return unread >= 0 || reply.head().digest().equals(at.digest()) ? reply : null;
    }

    private static void putAll(List<String> fieldsAndValues, int from, Map<String, String> control) {
        for (int i = from; i + 1 < fieldsAndValues.size(); i += 2) {
            control.put(fieldsAndValues.get(i), fieldsAndValues.get(i + 1));
        }
    }
}
