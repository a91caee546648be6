package dev.once.cluster;

import dev.once.core.flush.ClusterCommand;
import dev.once.core.store.MethodGroup;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of the control hash: one per name that has been flushed or switched, however often. */
final class ControlFields {

    static final String EPOCH = "epoch";

    private static final Pattern VALUE = Pattern.compile("(\\d{1,18}):(.*)");

    /** A field's value: how many changes it has seen, and the last one's token, with {@code :on} or {@code :off} for a switch. */
    record Version(long number, String payload) {

        static Version of(@Nullable String value) {
            Matcher parts = VALUE.matcher(Objects.requireNonNullElse(value, ""));
            return parts.matches() ? new Version(Long.parseLong(parts.group(1)), parts.group(2)) : new Version(0, "");
        }
    }

    private ControlFields() {}

    static String of(ClusterCommand change) {
        String name = ClusterSettings.escape(change.name());
        return switch (change.kind()) {
            case ALL -> "all";
            case BEAN -> "bean:" + name;
            case METHOD -> "method:" + name + ":" + ClusterSettings.escape(change.method());
            case TAG -> "tag:" + name;
            case SINGLETON -> "singleton:" + name;
            case ENABLE, DISABLE -> "switch:" + name;
        };
    }

    /** The change that a field stands for, or {@code null} for a field that this version does not know. */
    static @Nullable ClusterCommand change(String field, Version version) {
        try {
            List<String> parts = Stream.of(field.split(":", -1))
                    .map(ClusterSettings::unescape)
                    .toList();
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

    /** The fields that change when a flush reaches a method. */
    static List<String> reaching(MethodGroup method) {
        Stream<ClusterCommand> byName = Stream.of(
                ClusterCommand.FLUSH_ALL,
                ClusterCommand.of(ClusterCommand.Kind.BEAN, method.bean()),
                ClusterCommand.of(ClusterCommand.Kind.SINGLETON, method.bean()),
                new ClusterCommand(ClusterCommand.Kind.METHOD, method.bean(), method.name()));
        Stream<ClusterCommand> byTag =
                method.tags().stream().sorted().map(tag -> ClusterCommand.of(ClusterCommand.Kind.TAG, tag));
        return Stream.concat(Stream.of(EPOCH), Stream.concat(byName, byTag).map(ControlFields::of))
                .toList();
    }
}
