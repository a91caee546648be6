package dev.once.core.result;

/** Says why a result has no faithful copy. The message names classes, never values. */
public final class UncopyableException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    public UncopyableException(Class<?> type, String reason) {
        this(type.getName(), reason);
    }

    public UncopyableException(String type, String reason) {
        super("a " + type + " " + reason, null, false, false);
    }
}
