package dev.once.integration.redis.sync;

import dev.once.core.flush.ClusterCommand;
import dev.once.core.label.Tag;
import dev.once.core.store.MethodGroup;
import dev.once.core.support.Digests;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of the control hash: one per name that has been flushed or switched, however often. */
public final class ControlFields {

    static final String EPOCH = "epoch";

    /** Where the record of exact flushes ends. */
    static final String RECORD = "record";

    /** When a node of format 2 last flushed, on Redis's clock. */
    static final String FLUSHED = "flushed";

    /** Goes before a field that exact flushes have moved. Its value is the last such generation, a slash, and the last other one. */
    private static final String EXACT = "exact:";

    private static final Pattern VALUE = Pattern.compile("(\\d{1,18}):(.*)");

    /** A field's value: how many changes it has seen, and the last one's token, with {@code :on} or {@code :off} for a switch. */
    public record Version(long number, String payload) {

        static Version of(@Nullable String value) {
            Matcher parts = VALUE.matcher(Objects.requireNonNullElse(value, ""));
            return parts.matches() ? new Version(Long.parseLong(parts.group(1)), parts.group(2)) : new Version(0, "");
        }
    }

    private ControlFields() {}

    public static String of(ClusterCommand change) {
        String name = Names.escape(change.name());
        return switch (change.kind()) {
            case ALL -> "all";
            case BEAN -> "bean:" + name;
            case METHOD -> "method:" + name + ":" + Names.escape(change.method());
            case TAG -> "tag:" + name;
            case SINGLETON -> "singleton:" + name;
            case ENABLE, DISABLE -> "switch:" + name;
        };
    }

    /** The change that a field stands for, or {@code null} for a field that this version does not know. */
    static @Nullable ClusterCommand change(String field, Version version) {
        try {
            List<String> parts =
                    Stream.of(field.split(":", -1)).map(Names::unescape).toList();
            return switch (parts.get(0) + "/" + parts.size()) {
                case "all/1" -> ClusterCommand.FLUSH_ALL;
                case "bean/2" -> ClusterCommand.of(ClusterCommand.Kind.BEAN, parts.get(1));
                case "method/3" -> new ClusterCommand(ClusterCommand.Kind.METHOD, parts.get(1), parts.get(2));
                case "tag/2" -> ClusterCommand.of(ClusterCommand.Kind.TAG, parts.get(1));
                case "singleton/2" -> ClusterCommand.of(ClusterCommand.Kind.SINGLETON, parts.get(1));
                case "switch/2" ->
                    ClusterCommand.ofSwitch(parts.get(1), !version.payload().endsWith(":off"));
                default -> null;
            };
        } catch (IllegalArgumentException e) {
            return null;
        }
    }

    /** The generation that a field got from its last flush as a whole, or nothing. */
    static String lastWhole(Map<String, String> control, String field) {
        String generation = control.getOrDefault(field, "");
        String exact = control.getOrDefault(EXACT + field, "");
        return exact.startsWith(generation + "/") ? exact.substring(generation.length() + 1) : generation;
    }

    /** The generation that a field got from its last exact flush, or nothing. */
    static String lastExact(Map<String, String> control, String field) {
        String exact = control.getOrDefault(EXACT + field, "");
        return exact.substring(0, Math.max(0, exact.indexOf('/')));
    }

    /** The methods and families that have had an exact flush, by the digest of their field. */
    static Map<Long, ClusterCommand> exactlyFlushed(Map<String, String> control) {
        Map<Long, ClusterCommand> flushed = new HashMap<>();
        for (String name : control.keySet()) {
            String field = name.startsWith(EXACT) ? name.substring(EXACT.length()) : null;
            ClusterCommand whole = field == null ? null : change(field, Version.of(null));
            if (field != null && whole != null) {
                flushed.put(Digests.of(field), whole);
            }
        }
        return flushed;
    }

    /** The fields that reach a method by its name or its bean's. */
    static List<String> naming(MethodGroup method) {
        return Stream.of(
                        ClusterCommand.FLUSH_ALL,
                        ClusterCommand.of(ClusterCommand.Kind.BEAN, method.bean()),
                        ClusterCommand.of(ClusterCommand.Kind.SINGLETON, method.bean()),
                        ClusterCommand.ofMethod(method))
                .map(ControlFields::of)
                .toList();
    }

    /** The tags that name a whole method. */
    static List<Tag> plainTags(MethodGroup method) {
        return method.tags().stream()
                .sorted()
                .map(Tag::parse)
                .filter(tag -> !tag.isFamily())
                .toList();
    }

    /** The fields that change when a flush reaches a method, in the order of format 1. */
    static List<String> reaching(MethodGroup method) {
        Stream<String> byTag =
                plainTags(method).stream().map(tag -> of(ClusterCommand.of(ClusterCommand.Kind.TAG, tag.name())));
        return Stream.concat(Stream.concat(Stream.of(EPOCH), naming(method).stream()), byTag)
                .toList();
    }
}
