package dev.once.core.label;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** The labels that a run collects. Past a limit they widen to their methods and families. Not thread-safe. */
public final class LabelSet {
    public static final int MAX_LABELS = 256;

    private Set<Label> labels = Set.of();
    private boolean widened;

    public void add(Label label) {
        if (labels.isEmpty()) {
            // Many runs have one label, and that need not be hashed.
            labels = Set.of(label);
            return;
        }
        labels = labels instanceof HashSet ? labels : new HashSet<>(labels);
        labels.add(widened ? Label.anyOf(label.group()) : label);
        if (!widened && labels.size() > MAX_LABELS) {
            widened = true;
            labels = labels.stream()
                    .map(each -> Label.anyOf(each.group()))
                    .collect(Collectors.toCollection(HashSet::new));
        }
    }

    public List<Label> toList() {
        return List.copyOf(labels);
    }
}
