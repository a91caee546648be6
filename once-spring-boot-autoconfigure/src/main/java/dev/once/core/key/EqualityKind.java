package dev.once.core.key;

import dev.once.core.support.Types;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.util.Arrays;
import java.util.Collection;
import java.util.Currency;
import java.util.Date;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** How values of a class take part in a key. */
public enum EqualityKind {

    /** Immutable, with its own {@code equals}: safe to keep as it is. */
    SCALAR,

    /** Compared by its own {@code equals}, under the hash that it had before the run. */
    OPAQUE,

    /** As {@link #OPAQUE}, but it has no {@code equals} of its own. */
    IDENTITY,

    /** One object that stands for every user, so it cannot tell calls apart. */
    SHARED,

    /** A primitive array or a {@code Date}, kept as a copy; or one of the {@link Addresses}, kept as its text. */
    FLAT,

    /** An object array, an {@code Optional}, a collection that is no set, or a holder of {@link Addresses}: its elements, in order. */
    ORDERED,

    /** A set or a map: its elements, in any order. */
    UNORDERED;

    private static final EqualityKind[] ALL = values();

    private static final Set<Class<?>> SCALARS = Set.of(
            String.class,
            Boolean.class,
            Character.class,
            Byte.class,
            Short.class,
            Integer.class,
            Long.class,
            Float.class,
            Double.class,
            BigDecimal.class,
            BigInteger.class,
            UUID.class,
            Class.class,
            Locale.class,
            Currency.class,
            URI.class,
            UserKey.class);

    private static final Set<String> SHARED_TYPES = Set.of(
            "org.springframework.aop.scope.ScopedObject",
            "org.springframework.web.context.request.WebRequest",
            "jakarta.servlet.ServletRequest",
            "jakarta.servlet.ServletResponse",
            "jakarta.servlet.http.HttpSession");

    private static final Set<String> GUAVA = Set.of(
            "com.google.common.collect.ImmutableList",
            "com.google.common.collect.ImmutableSet",
            "com.google.common.collect.ImmutableMap");

    // JDK values only: one of ours, attached to a JDK class, would keep this class loader alive.
    private static final ClassValue<Integer> ORDINALS = new ClassValue<>() {
        @Override
        protected Integer computeValue(Class<?> type) {
            return Arrays.asList(ALL).indexOf(classify(type));
        }
    };

    private static final ClassValue<Class<?>> EQUALS_OWNERS = new ClassValue<>() {
        @Override
        protected Class<?> computeValue(Class<?> type) {
            try {
                return type.getMethod("equals", Object.class).getDeclaringClass();
            } catch (NoSuchMethodException | LinkageError e) {
                return type;
            }
        }
    };

    static EqualityKind of(@Nullable Object value) {
        if (value == null || value instanceof String || value instanceof Long || value instanceof Integer) {
            return SCALAR;
        }
        return ALL[ORDINALS.get(value.getClass())];
    }

    /** Whether a container is more than its elements: it is a user's class that no JDK collection compares. */
    static boolean hasOwnEquality(Object container) {
        Class<?> type = container.getClass();
        if (type.isArray() || Types.isJdk(type)) {
            return false;
        }
        Class<?> owner = EQUALS_OWNERS.get(type);
        // Kotlin's empty collections and Guava's immutable ones compare as the JDK's do.
        boolean standard = Types.isJdk(owner)
                || owner.getName().startsWith("kotlin.collections.")
                || GUAVA.contains(owner.getName());
        return owner == Object.class || !standard || Proxy.isProxyClass(type);
    }

    private static EqualityKind classify(Class<?> type) {
        if (isScalar(type, new HashSet<>())) {
            return SCALAR;
        }
        if (Types.isAny(type, SHARED_TYPES)) {
            return SHARED;
        }
        if (type.isArray()) {
            return type.getComponentType().isPrimitive() ? FLAT : ORDERED;
        }
        if (Date.class.isAssignableFrom(type) || Addresses.isAddress(type)) {
            return FLAT;
        }
        if (IdentityHashMap.class.isAssignableFrom(type)) {
            return OPAQUE;
        }
        if (Set.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type)) {
            return UNORDERED;
        }
        if (Collection.class.isAssignableFrom(type) || type == Optional.class) {
            return ORDERED;
        }
        if (EQUALS_OWNERS.get(type) == Object.class) {
            return IDENTITY;
        }
        return Addresses.areHeldBy(type) ? ORDERED : OPAQUE;
    }

    private static boolean isScalar(Class<?> type, Set<Class<?>> enclosing) {
        if (type.isPrimitive() || SCALARS.contains(type) || Enum.class.isAssignableFrom(type)) {
            return true;
        }
        if (type.getPackageName().equals("java.time")) {
            return !type.isArray() && Modifier.isFinal(type.getModifiers());
        }
        if (!type.isRecord() || !enclosing.add(type)) {
            return false;
        }
        boolean scalar = Arrays.stream(type.getRecordComponents()).allMatch(c -> isScalar(c.getType(), enclosing));
        enclosing.remove(type);
        return scalar;
    }

    /** Whether every value of a class is immutable. */
    public static boolean isScalar(Class<?> type) {
        return isScalar(type, new HashSet<>());
    }

    /** Whether a value is of a class that is known to be immutable. */
    public static boolean isImmutable(Object value) {
        return of(value) == SCALAR;
    }
}
