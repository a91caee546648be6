package dev.once.core.result;

/** When the callers of a method get copies, from the least to the most. */
public enum Copying {
    /** Only for a result that holds an entity. */
    FOR_ENTITIES,

    /** For a result that a library is known to edit. */
    IF_EDITED,

    ALWAYS
}
