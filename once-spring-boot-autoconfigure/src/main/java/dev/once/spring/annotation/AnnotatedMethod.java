package dev.once.spring.annotation;

import dev.once.Once;
import dev.once.OnceFlush;
import dev.once.core.support.StackFrames;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.core.KotlinDetector;

/**
 * What is declared for one method of a class, wherever in its hierarchy.
 *
 * @param variants the method and those that it overrides, the most specific first
 * @param onceSource the variant that carries {@code once}, whose parameter names its expressions use
 * @param flushSource the same for {@code flushes}
 */
public record AnnotatedMethod(
        List<Method> variants, @Nullable Once once, Method onceSource, List<OnceFlush> flushes, Method flushSource) {

    public Method method() {
        return variants.get(0);
    }

    public String name() {
        return StackFrames.sourceName(method().getName());
    }

    public boolean isStatic() {
        return Modifier.isStatic(method().getModifiers());
    }

    public boolean isSuspending() {
        return KotlinDetector.isSuspendingFunction(method());
    }

    /** The parameters that a caller writes: a suspending function's continuation is none. */
    public int parameterCount() {
        return method().getParameterCount() - (isSuspending() ? 1 : 0);
    }

    public Class<? extends Annotation> annotation() {
        return once != null ? Once.class : OnceFlush.class;
    }

    /** What tells it from its overloads. */
    public String signature() {
        return name()
                + Arrays.stream(method().getParameterTypes())
                        .map(Class::getName)
                        .toList();
    }
}
