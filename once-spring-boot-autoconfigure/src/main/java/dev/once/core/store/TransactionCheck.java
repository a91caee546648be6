package dev.once.core.store;

/** Tells a hit whether its caller may be in a transaction. It is asked only while one has state for the result. */
public interface TransactionCheck {
    /** For a caller whose thread does not show it. */
    TransactionCheck UNKNOWN = () -> true;

    boolean mayBeActive();
}
