package dev.once.spring.expression;

import java.lang.reflect.Method;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the variables of an expression stand for in one call. A variable is a parameter's index, or one of the constants. */
record CallValues(
        @Nullable Object target,
        Method method,
        @SuppressWarnings("ArrayRecordComponent") @Nullable Object[] arguments,
        @Nullable Object result) {

    /** The result, or what it holds if it is an {@code Optional}. */
    static final int RESULT = -1;

    static final int RESULT_AS_RETURNED = -2;
    static final int ROOT = -3;

    @Nullable
    Object get(int variable) {
        return switch (variable) {
            case RESULT -> result instanceof Optional<?> optional ? optional.orElse(null) : result;
            case RESULT_AS_RETURNED -> result;
            case ROOT -> new ExpressionRoot(target, method, arguments);
            default -> arguments[variable];
        };
    }
}
