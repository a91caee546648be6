package dev.once.core.flush;

/**
 * A flush or a switch, in the terms that all nodes share.
 *
 * @param name the bean or tag; empty for {@link Kind#ALL} and for the global switch
 * @param method empty unless the kind is {@link Kind#METHOD}
 */
public record ClusterCommand(Kind kind, String name, String method) {

    /** What a change does. */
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

    public static ClusterCommand of(Kind kind, String name) {
        return new ClusterCommand(kind, name, "");
    }

    public static ClusterCommand ofSwitch(String bean, boolean enabled) {
        return of(enabled ? Kind.ENABLE : Kind.DISABLE, bean);
    }

    public boolean isSwitch() {
        return kind == Kind.ENABLE || kind == Kind.DISABLE;
    }
}
