package dev.once.core.support;

/**
 * Where a memoized method is in the code.
 *
 * @param signature what tells it from its overloads, alike on every node
 * @param singleton whether its bean has one instance
 * @param inline whether that method is on the stack outside Once, as with weaving and functions
 */
public record MethodOrigin(StackTraceElement frame, String signature, boolean singleton, boolean inline) {}
