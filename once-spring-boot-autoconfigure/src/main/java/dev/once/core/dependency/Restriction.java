package dev.once.core.dependency;

/** Something that a run did or returned which keeps its result from other callers. */
public enum Restriction {
    /** The result cannot be handed out twice, as a stream cannot. A result that is made from it still can. */
    UNSHAREABLE_RESULT(false),
    /** The body could read entities that are edited, or older than a flush. */
    PRIVATE_ENTITIES(true),
    /** The body used the database in a way that no label describes, such as locking rows. It binds only results that follow. */
    NOT_REPEATABLE(true);

    private final boolean passesUp;

    Restriction(boolean passesUp) {
        this.passesUp = passesUp;
    }

    /** Whether it also holds for each result that is made from this one. */
    public boolean passesUp() {
        return passesUp;
    }
}
