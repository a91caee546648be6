package dev.once.integration.redis.sync;

import java.util.Set;

import dev.once.core.control.MethodCatalog;
import dev.once.core.label.Label;
import dev.once.core.label.LabelGroup;
import dev.once.core.label.LabelMatcher;
import dev.once.core.label.LabelPath;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.MethodGroup;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A label that every node can name: a call of a singleton's method, or a tag.
 *
 * @param method {@code null} for a tag
 */
public record SharedLabel(Label label, @Nullable MethodGroup method) {

    private static final Pattern TEXT =
            Pattern.compile("(?:call:([^:]*):([^:]*)|tag:([^:]*)):(\\p{XDigit}+):(\\p{XDigit}+):(\\p{XDigit}+)");

    /** A label as other nodes can name it, which may be wider, or {@code null} if its flushes do not reach them. */
    public static @Nullable SharedLabel of(Label label, MethodCatalog catalog) {
        LabelGroup group = label.group();
        LabelPath path = label.path();
        if (group.isFamily()) {
            return catalog.family(group.name()) == null ? null : new SharedLabel(label, null);
        }
        int dot = group.name().lastIndexOf('.');
        MethodGroup method = catalog.singletonMethod(
                group.name().substring(0, dot), group.name().substring(dot + 1));
        if (method == null || method.labels() != group) {
            return null;
        }
        boolean named = path.kind() >= 0 && path.value() >= 0;
        return new SharedLabel(named ? label : new Label(group, LabelPath.ofOwner(path.owner())), method);
    }

    /** The label of a {@link #text()}, or {@code null} if this node does not have its method or family. */
    public static @Nullable SharedLabel parse(String text, MethodCatalog catalog) {
        Matcher parts = TEXT.matcher(text);
        if (!parts.matches()) {
            throw new IllegalArgumentException("not a label");
        }
        LabelPath path = new LabelPath(
                Long.parseLong(parts.group(4), 16),
                Long.parseLong(parts.group(5), 16),
                Long.parseLong(parts.group(6), 16));
        if (parts.group(3) != null) {
            LabelGroup family = catalog.family(Names.unescape(parts.group(3)));
            return family == null ? null : new SharedLabel(new Label(family, path), null);
        }
        MethodGroup method = catalog.singletonMethod(Names.unescape(parts.group(1)), Names.unescape(parts.group(2)));
        return method != null
                        && (path.owner() == LabelPath.ANY
                                || method.overloads().stream().anyMatch(each -> each.signatureDigest() == path.owner()))
                ? new SharedLabel(new Label(method.labels(), path), method)
                : null;
    }

    /** Whether it is certain that none of these flushes reaches this label, whichever method or family they were for. */
    boolean isSparedBy(Set<LabelMatcher> flushes) {
        LabelPath path = label.path();
        boolean byKey = false;
        for (LabelMatcher flushed : flushes) {
            if (path.value() == LabelPath.ANY || path.value() == flushed.path().value()) {
                return false;
            }
            if (method != null && (flushed.comparable().isEmpty() ? hasTag(method, flushed.path()) : !flushed.comparable().contains(path.kind()))) {
                return false;
            }
            byKey |= !flushed.comparable().isEmpty();
        }
        return method == null
                || !byKey
                || method.overloads().stream().map(MemoizedOverload::keyTypes).allMatch(types -> !types.isKnown() || types.kind() != null);
    }

    private static boolean hasTag(MethodGroup method, LabelPath flushed) {
        return ControlFields.plainTags(method).stream().anyMatch(tag -> tag.path().value() == flushed.value());
    }

    public String text() {
        String group = method == null
                ? "tag:" + Names.escape(label.group().name())
                : "call:" + Names.escape(method.bean()) + ":" + Names.escape(method.name());
        LabelPath path = label.path();
        return String.join(
                ":",
                group,
                Long.toHexString(path.owner()),
                Long.toHexString(path.kind()),
                Long.toHexString(path.value()));
    }
}
