package dev.once.support;

/**
 * Where a memoized method is in the code.
 *
 * @param inline whether that method is on the stack outside Once, as with weaving and functions
 */
public record MethodOrigin(StackTraceElement frame, boolean inline) {}
