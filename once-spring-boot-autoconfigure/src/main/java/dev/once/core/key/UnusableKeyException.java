package dev.once.core.key;

/** Says why a value cannot be part of a key. It never leaves this package. */
final class UnusableKeyException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final boolean standsForRequest;

    UnusableKeyException(String reason) {
        this(reason, false);
    }

    UnusableKeyException(String reason, boolean standsForRequest) {
        super(reason, null, false, false);
        this.standsForRequest = standsForRequest;
    }

    boolean standsForRequest() {
        return standsForRequest;
    }
}
