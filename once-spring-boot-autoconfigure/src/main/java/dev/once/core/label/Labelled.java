package dev.once.core.label;

/** A stored result, as the index of labels knows it. */
public interface Labelled {

    /** Removes the result, and tells whether one went that counts as an entry. */
    boolean flush();
}
