package dev.once.spring.key;

import dev.once.spring.annotation.AnnotatedMethod;
import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;
import org.springframework.util.NumberUtils;

/** Fits the arguments of {@code forgetCall} to an overload, as the compiler would have. */
public final class ArgumentMatcher {

    /** Each widens to those after it. */
    private static final List<Class<? extends Number>> NUMBERS =
            List.of(Byte.class, Short.class, Integer.class, Long.class, Float.class, Double.class);

    private ArgumentMatcher() {}

    /** The arguments as the method would have received them, or {@code null} if it does not take them. */
    public static @Nullable Object @Nullable [] fit(AnnotatedMethod declared, @Nullable Object[] given) {
        Class<?>[] types = Arrays.copyOf(declared.method().getParameterTypes(), declared.parameterCount());
        // Java spreads an only argument that is an array, so that is tried whole too.
        boolean spread = given.getClass() != Object[].class;
        @Nullable Object[] fitted = spread ? null : match(types, given);
        if (fitted == null && types.length == 1 && types[0].isInstance(given) && (spread || types[0].isArray())) {
            fitted = new Object[] {given};
        }
        if (fitted == null && spread) {
            fitted = match(types, given);
        }
        return fitted == null && declared.method().isVarArgs() ? pack(types, given) : fitted;
    }

    private static @Nullable Object @Nullable [] pack(Class<?>[] types, @Nullable Object[] given) {
        int fixed = types.length - 1;
        if (given.length < fixed) {
            return null;
        }
        Class<?> element = types[fixed].getComponentType();
        Class<?>[] flat = Arrays.copyOf(types, given.length);
        Arrays.fill(flat, fixed, flat.length, element);
        @Nullable Object[] values = match(flat, given);
        if (values == null) {
            return null;
        }
        Object rest = Array.newInstance(element, values.length - fixed);
        for (int i = fixed; i < values.length; i++) {
            Array.set(rest, i - fixed, values[i]);
        }
        @Nullable Object[] packed = Arrays.copyOf(values, types.length);
        packed[fixed] = rest;
        return packed;
    }

    private static @Nullable Object @Nullable [] match(Class<?>[] types, @Nullable Object[] given) {
        if (types.length != given.length) {
            return null;
        }
        @Nullable Object[] values = new Object[types.length];
        for (int i = 0; i < types.length; i++) {
            values[i] = widen(given[i], types[i]);
            if (!ClassUtils.isAssignableValue(types[i], values[i])) {
                return null;
            }
        }
        return values;
    }

    private static @Nullable Object widen(@Nullable Object value, Class<?> type) {
        int to = NUMBERS.indexOf(ClassUtils.resolvePrimitiveIfNecessary(type));
        return value instanceof Number number
                        && NUMBERS.contains(number.getClass())
                        && NUMBERS.indexOf(number.getClass()) < to
                ? NumberUtils.convertNumberToTargetClass(number, NUMBERS.get(to))
                : value;
    }
}
