package dev.once.core.support;

/**
 * Where a memoized method is in the code.
 *
 * @param signature what tells it from its overloads, alike on every node
 * @param singleton whether its bean has one instance
 * @param inline whether the method itself calls Once, as with weaving and {@code Memo.once}, and no proxy does
 */
public record MethodOrigin(StackTraceElement frame, String signature, boolean singleton, boolean inline) {}
