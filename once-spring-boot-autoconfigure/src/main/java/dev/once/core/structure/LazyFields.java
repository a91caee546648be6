package dev.once.core.structure;

import dev.once.core.support.StackFrames;
import dev.once.core.support.Types;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells an object's data from what it fills in when it is used, which only the cached result has been. An application marks
 * such a field as transient. Its users cannot mark a library's, so there the kind of field and of difference must tell.
 */
final class LazyFields {

    private static final List<String> LIBRARIES =
            List.of("org.springframework.", "kotlin.", "com.google.", "com.fasterxml.", "tools.jackson.");

    private static final Pattern CACHE = Pattern.compile("cached[A-Z].*|hash|hashCode|toStringValue");

    /** Protobuf also generates these into the application's packages. */
    private static final Pattern MEMO = Pattern.compile("memoized[A-Z].*|.*MemoizedSerializedSize");

    private static final List<Object> UNFILLED = List.of(0, 0L, -1, -1L, false);

    /** The public methods of a class in lower case, without those of {@code Object}. JDK values only, as in {@link SingletonBeans}. */
    private static final ClassValue<Set<String>> METHODS = new ClassValue<>() {
        @Override
        protected Set<String> computeValue(Class<?> type) {
            return Stream.of(type.getMethods())
                    .filter(method -> method.getDeclaringClass() != Object.class)
                    .map(Method::getName)
                    .map(name -> name.toLowerCase(Locale.ROOT))
                    .collect(Collectors.toSet());
        }
    };

    private LazyFields() {}

    /** Whether a field is known to hold nothing that the others do not. */
    static boolean isDerived(Object owner, Field field) {
        boolean changes = !Modifier.isFinal(field.getModifiers());
        boolean isTransient = Modifier.isTransient(field.getModifiers());
        if (!isOfLibrary(field.getDeclaringClass())) {
            return isTransient || (changes && MEMO.matcher(field.getName()).matches());
        }
        if (owner instanceof Map || owner instanceof Collection) {
            // Its elements are compared.
            return changes || isTransient;
        }
        return changes
                && (CACHE.matcher(field.getName()).matches()
                        || MEMO.matcher(field.getName()).matches()
                        || Types.isAny(owner.getClass(), Set.of("kotlin.Lazy")));
    }

    /** Whether a transient field is yet to be filled. A library with its own serial form keeps data in such fields too. */
    static boolean isUnfilledTransient(FieldPath path, @Nullable Object fresh) {
        return path.field != null && Modifier.isTransient(path.field.getModifiers()) && isUnfilled(fresh);
    }

    /** Whether using the cached result may have caused a difference. */
    static boolean mayExplain(FieldPath path, @Nullable Object cached, @Nullable Object fresh) {
        return (path.field != null && mayBeFilledLater(Objects.requireNonNull(path.owner), path.field, cached, fresh))
                || path.upwards()
                        .anyMatch(step ->
                                step.field != null && isMachinery(Objects.requireNonNull(step.owner), step.field));
    }

    private static boolean mayBeFilledLater(
            Object owner, Field field, @Nullable Object cached, @Nullable Object fresh) {
        if (Modifier.isVolatile(field.getModifiers()) && extendsLibrary(owner.getClass())) {
            // It may also change its form, as protobuf's text does between bytes and a string.
            return isUnfilled(fresh)
                    || (cached != null
                            && (cached instanceof Enum
                                    || cached.getClass()
                                            != Objects.requireNonNull(fresh).getClass()));
        }
        return isOfLibrary(field.getDeclaringClass())
                && !Modifier.isFinal(field.getModifiers())
                && isUnfilled(fresh)
                && !hasMethod(owner, "set" + field.getName());
    }

    /** A library's class with no {@code equals} is a service and no value, so what it does not show is its caches and counters. */
    private static boolean isMachinery(Object owner, Field field) {
        String name = field.getName();
        return isOfLibrary(field.getDeclaringClass())
                && !Modifier.isPublic(field.getModifiers())
                && Stream.of("equals", name, "get" + name, "is" + name).noneMatch(each -> hasMethod(owner, each));
    }

    private static boolean isUnfilled(@Nullable Object value) {
        return value == null || UNFILLED.stream().anyMatch(each -> each.equals(value));
    }

    private static boolean hasMethod(Object owner, String name) {
        return METHODS.get(owner.getClass()).contains(name.toLowerCase(Locale.ROOT));
    }

    private static boolean extendsLibrary(@Nullable Class<?> type) {
        return type != null && (isOfLibrary(type) || extendsLibrary(type.getSuperclass()));
    }

    private static boolean isOfLibrary(Class<?> type) {
        String name = type.getName();
        return LIBRARIES.stream().anyMatch(name::startsWith) && !StackFrames.isSample(name);
    }
}
