package dev.once.spring.expression;

import java.lang.reflect.Method;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;

/** {@code #root} in an expression, with the properties that it has under {@code @Cacheable}. Public for compiled SpEL. */
public final class ExpressionRoot {

    static final Set<String> PROPERTIES = Set.of("target", "targetClass", "method", "methodName", "args");

    private final @Nullable Object target;
    private final Method method;
    private final @Nullable Object[] arguments;

    ExpressionRoot(@Nullable Object target, Method method, @Nullable Object[] arguments) {
        this.target = target;
        this.method = method;
        this.arguments = arguments;
    }

    public @Nullable Object getTarget() {
        return target;
    }

    public Class<?> getTargetClass() {
        return target == null ? method.getDeclaringClass() : AopUtils.getTargetClass(target);
    }

    public Method getMethod() {
        return method;
    }

    public String getMethodName() {
        return method.getName();
    }

    public @Nullable Object[] getArgs() {
        return arguments;
    }
}
