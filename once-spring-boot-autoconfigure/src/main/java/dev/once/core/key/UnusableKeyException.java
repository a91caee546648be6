package dev.once.core.key;

/** Says why a value cannot be part of a key. It never leaves the core. */
final class UnusableKeyException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    UnusableKeyException(String reason) {
        super(reason, null, false, false);
    }
}
