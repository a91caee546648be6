package dev.once.core;

/** Says why a value cannot be part of a key. It never leaves the core. */
final class Unkeyable extends RuntimeException {

    private static final long serialVersionUID = 1L;

    Unkeyable(String reason) {
        super(reason, null, false, false);
    }
}
