package dev.once.spring.advice;

import org.aopalliance.intercept.MethodInterceptor;

/** Knows the mocks and spies of a test. */
public interface TestDoubles {

    TestDoubles NONE = new TestDoubles() {};

    default boolean isDouble(Object bean) {
        return false;
    }

    /** Wraps the advice of a double's method. {@code forget} drops the double's results. */
    default MethodInterceptor wrap(Object target, MethodInterceptor advice, Runnable forget) {
        return advice;
    }
}
