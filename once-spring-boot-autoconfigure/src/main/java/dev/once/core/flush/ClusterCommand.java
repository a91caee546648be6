package dev.once.core.flush;

import dev.once.core.label.LabelMatcher;
import dev.once.core.store.MethodGroup;
import java.util.Set;

/**
 * A flush or a switch, in the terms that all nodes share.
 *
 * @param name the bean or tag; empty for {@link Kind#ALL} and for the global switch
 * @param method empty unless the kind is {@link Kind#METHOD}
 * @param labels the keys of a method, or the tags of a family, that a flush is limited to; empty if it takes all
 */
public record ClusterCommand(Kind kind, String name, String method, Set<LabelMatcher> labels) {

    /** What a command does. */
    public enum Kind {
        ALL,
        BEAN,
        METHOD,
        TAG,
        SINGLETON,
        ENABLE,
        DISABLE
    }

    public static final ClusterCommand FLUSH_ALL = of(Kind.ALL, "");

    public ClusterCommand(Kind kind, String name, String method) {
        this(kind, name, method, Set.of());
    }

    public static ClusterCommand ofMethod(MethodGroup method) {
        return new ClusterCommand(Kind.METHOD, method.bean(), method.name());
    }

    public static ClusterCommand of(Kind kind, String name) {
        return new ClusterCommand(kind, name, "");
    }

    public static ClusterCommand ofSwitch(String bean, boolean enabled) {
        return of(enabled ? Kind.ENABLE : Kind.DISABLE, bean);
    }

    /** This flush, limited to some keys or tags. */
    public ClusterCommand only(Set<LabelMatcher> named) {
        return new ClusterCommand(kind, name, method, named);
    }

    public boolean isSwitch() {
        return kind == Kind.ENABLE || kind == Kind.DISABLE;
    }
}
