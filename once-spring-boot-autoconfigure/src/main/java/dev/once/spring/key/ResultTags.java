package dev.once.spring.key;

import dev.once.core.label.Label;
import dev.once.core.label.LabelGroup;
import dev.once.core.label.LabelSet;
import dev.once.core.label.Tag;
import dev.once.core.run.CachedMethod;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/** The tags with values on one {@code @Once} method, as the labels of its results. Plain tags name the whole method instead. */
public final class ResultTags {
    private final Map<TagTemplate, LabelGroup> families = new LinkedHashMap<>();

    public ResultTags(List<TagTemplate> templates, Function<String, LabelGroup> familyOf) {
        templates.stream()
                .filter(template -> template.declared().isFamily())
                .forEach(template -> families.put(
                        template, familyOf.apply(template.declared().text())));
    }

    public List<Label> families() {
        return families.values().stream().distinct().map(Label::anyOf).toList();
    }

    /** The labels that the arguments give. */
    public List<Label> before(CachedMethod cachedMethod, MethodInvocation call) {
        return labels(template -> template.usesResult()
                ? null
                : template.read(cachedMethod.group().warnings(), call, null));
    }

    /** The labels that the result gives, if the body returned one. */
    public List<Label> after(
            CachedMethod cachedMethod, MethodInvocation call, boolean returned, @Nullable Object result) {
        return labels(template -> {
            if (!template.usesResult()) {
                return null;
            }
            return returned ? template.read(cachedMethod.group().warnings(), call, result) : List.of();
        });
    }

    private List<Label> labels(Function<TagTemplate, @Nullable List<Tag>> read) {
        if (families.isEmpty()) {
            return List.of();
        }
        List<Label> labels = new ArrayList<>();
        families.forEach((template, family) -> {
            List<Tag> tags = read.apply(template);
            // An empty list of products is outdated by any new one.
            if (tags != null && tags.isEmpty()) {
                labels.add(Label.anyOf(family));
            } else if (tags != null) {
                tags.stream()
                        .distinct()
                        .limit(LabelSet.MAX_LABELS + 1)
                        .forEach(tag -> labels.add(new Label(family, tag.path())));
            }
        });
        return labels;
    }
}
