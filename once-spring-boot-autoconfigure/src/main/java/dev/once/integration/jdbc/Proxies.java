package dev.once.integration.jdbc;

import dev.once.core.support.Types;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.sql.SQLException;
import java.sql.Wrapper;
import java.util.Comparator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** Stand-ins for a driver's objects. Each has all interfaces of its original, so a cast to the driver's own still works. */
final class Proxies {

    /** Looking a proxy's class up by its interfaces would take longer than all else that a statement costs. */
    private static final ClassValue<Constructor<?>> CONSTRUCTORS = new ClassValue<>() {
        @Override
        protected Constructor<?> computeValue(Class<?> type) {
            Object sample = Proxy.newProxyInstance(
                    type.getClassLoader(), interfacesOf(type), (self, method, arguments) -> null);
            Constructor<?> constructor = sample.getClass().getConstructors()[0];
            constructor.trySetAccessible();
            return constructor;
        }
    };

    private Proxies() {}

    static <T> T of(Class<T> type, T original, InvocationHandler handler) {
        Class<?> actual = original.getClass();
        try {
            return type.cast(CONSTRUCTORS.get(actual).newInstance(handler));
        } catch (ReflectiveOperationException e) {
            return type.cast(Proxy.newProxyInstance(actual.getClassLoader(), interfacesOf(actual), handler));
        }
    }

    /** JDBC's own come first, so that a method which a driver declares again still arrives as theirs. */
    private static Class<?>[] interfacesOf(Class<?> type) {
        return ClassUtils.getAllInterfacesForClassAsSet(type).stream()
                .flatMap(Proxies::withParents)
                .distinct()
                .filter(each -> Modifier.isPublic(each.getModifiers())
                        && !each.isSealed()
                        && each.getModule().isExported(each.getPackageName())
                        && ClassUtils.isVisible(each, type.getClassLoader()))
                .sorted(Comparator.comparing(each -> !each.getPackageName().equals("java.sql")))
                .toArray(Class<?>[]::new);
    }

    private static Stream<Class<?>> withParents(Class<?> type) {
        return Stream.concat(Stream.of(type), Stream.of(type.getInterfaces()).flatMap(Proxies::withParents));
    }

    /** Calls the original, and throws what it throws. A stand-in is equal only to itself. */
    static @Nullable Object call(Object proxy, Object original, Method method, @Nullable Object @Nullable [] arguments)
            throws Throwable {
        if (method.getDeclaringClass() == Object.class && !method.getName().equals("toString")) {
            return arguments == null ? (Object) System.identityHashCode(proxy) : (Object) (proxy == arguments[0]);
        }
        try {
            return method.invoke(original, arguments);
        } catch (InvocationTargetException e) {
            throw e.getTargetException();
        }
    }

    /** The first argument of a call, if it has any. */
    static @Nullable Object first(@Nullable Object @Nullable [] arguments) {
        return arguments == null ? null : arguments[0];
    }

    /** Whether a method is a driver's own, and so may do anything. */
    static boolean isVendors(Method method) {
        return !Types.isJdk(method.getDeclaringClass());
    }

    /** The handler of one of these stand-ins, or {@code null} for any other object. */
    static <T> @Nullable T handlerOf(@Nullable Object object, Class<T> type) {
        InvocationHandler handler = object instanceof Proxy ? Proxy.getInvocationHandler(object) : null;
        return type.isInstance(handler) ? type.cast(handler) : null;
    }

    /** As {@link #handlerOf}, also behind the wrappers of pools and other libraries. */
    static <T> @Nullable T handlerBehind(Wrapper object, Class<T> type) {
        try {
            return object.isWrapperFor(type) ? object.unwrap(type) : null;
        } catch (SQLException | RuntimeException | AbstractMethodError e) {
            // Then it is watched twice, which only costs time.
            return null;
        }
    }
}
