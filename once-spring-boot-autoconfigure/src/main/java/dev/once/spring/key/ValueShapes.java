package dev.once.spring.key;

import dev.once.core.support.Types;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.util.ClassUtils;

/** Works out, once per class, where {@link PlainValues} finds an object's values. */
public final class ValueShapes {

    /**
     * A library whose fields hold much that changes with each sign-in, so that its getters are asked in their place.
     *
     * @param claims the getters that always count
     * @param names those that count only in an object that another one holds
     */
    public record Library(String packagePrefix, List<String> claims, List<String> names) {}

    enum Kind {
        /** A value that its text stands for. */
        TEXT,
        /** Left out, since it says nothing about who the caller is. */
        NOTHING,
        /** An array, or a container that the JDK implements, so that reading its elements runs no other code. */
        ELEMENTS,
        FIELDS
    }

    record Part(Field field, ValueName name) {}

    /** {@code beans} names the singletons that an object of the class may be. */
    record Shape(Kind kind, List<Part> fields, List<Method> claims, List<Method> names, List<String> beans) {}

    private static final Set<String> INFRASTRUCTURE = Set.of(
            "java.lang.ClassLoader",
            "java.lang.Thread",
            "jakarta.servlet.ServletRequest",
            "jakarta.servlet.ServletResponse",
            "jakarta.servlet.http.HttpSession",
            "org.apache.commons.logging.Log",
            "org.apache.logging.log4j.Logger",
            "org.slf4j.Logger",
            "org.springframework.beans.factory.BeanFactory",
            "org.springframework.web.server.ServerWebExchange");

    private static final List<Class<?>> CONTAINERS =
            List.of(Collection.class, Map.class, Map.Entry.class, Optional.class, AtomicReference.class);

    private static final List<Class<?>> TEXTS =
            List.of(CharSequence.class, Number.class, AtomicBoolean.class, Class.class);

    private final Map<Class<?>, Shape> shapes = new ConcurrentHashMap<>();
    private final ListableBeanFactory beans;
    private final @Nullable Library library;

    public ValueShapes(ListableBeanFactory beans, @Nullable Library library) {
        this.beans = beans;
        this.library = library;
    }

    /** Whether an object is the library's own, and has no claims. */
    public boolean isBare(Object value) {
        return isLibrarys(value.getClass()) && !hasClaims(value);
    }

    /** Whether an object is one of the library's tokens, or of a subclass. */
    public boolean hasClaims(Object value) {
        return !of(value.getClass()).claims().isEmpty();
    }

    private boolean isLibrarys(Class<?> type) {
        return library != null && type.getName().startsWith(library.packagePrefix());
    }

    Shape of(Class<?> type) {
        Shape shape = shapes.get(type);
        if (shape == null) {
            // Outside the map's lock, since the bean factory has locks of its own.
            shape = shapeOf(type);
            shapes.put(type, shape);
        }
        return shape;
    }

    /** The name of the singleton that an object is, or is the target of. No bean is made for this. */
    @Nullable
    String beanName(Object value, Shape shape) {
        for (String name : shape.beans()) {
            Object bean = beans instanceof ConfigurableBeanFactory own && own.containsSingleton(name)
                    ? beans.getBean(name)
                    : null;
            if (bean != null && (bean == value || AopProxyUtils.getSingletonTarget(bean) == value)) {
                return name;
            }
        }
        return null;
    }

    private Shape shapeOf(Class<?> type) {
        Kind kind = kindOf(type);
        if (kind == Kind.TEXT || kind == Kind.NOTHING || type.isArray() || isJdk(type)) {
            return new Shape(kind, List.of(), List.of(), List.of(), List.of());
        }
        return new Shape(
                kind,
                fieldsOf(type),
                getters(type, library == null ? List.of() : library.claims()),
                getters(type, library == null ? List.of() : library.names()),
                List.of(BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, type, false, false)));
    }

    private static Kind kindOf(Class<?> type) {
        if (Enum.class.isAssignableFrom(type)) {
            return Kind.TEXT;
        }
        if (Types.isAny(type, INFRASTRUCTURE)) {
            return Kind.NOTHING;
        }
        Class<?> base = type;
        while (!isJdk(base) && base.getSuperclass() != null) {
            base = base.getSuperclass();
        }
        if (type.isArray() || (isAny(base, CONTAINERS) && !Modifier.isAbstract(base.getModifiers()))) {
            return Kind.ELEMENTS;
        }
        if (base != type) {
            return Kind.FIELDS;
        }
        boolean isValue = isAny(type, TEXTS)
                || ClassUtils.getMethod(type, "equals", Object.class).getDeclaringClass() != Object.class;
        return isValue ? Kind.TEXT : Kind.NOTHING;
    }

    private static boolean isAny(Class<?> type, List<Class<?>> kinds) {
        return kinds.stream().anyMatch(kind -> kind.isAssignableFrom(type));
    }

    private static boolean isJdk(Class<?> type) {
        ClassLoader loader = type.getClassLoader();
        return (loader == null || loader.equals(ClassLoader.getPlatformClassLoader())) && !Proxy.isProxyClass(type);
    }

    private List<Part> fieldsOf(Class<?> type) {
        List<Part> parts = new ArrayList<>();
        for (Class<?> each = type; each != null && !isJdk(each) && !isLibrarys(each); each = each.getSuperclass()) {
            Stream.of(each.getDeclaredFields())
                    .filter(ValueShapes::isState)
                    .sorted(Comparator.comparing(Field::getName))
                    .forEach(field -> {
                        // One that stays closed fails when it is read.
                        field.trySetAccessible();
                        parts.add(new Part(field, ValueName.of(field.getName())));
                    });
        }
        return parts;
    }

    /** Leaves out an inner class's outer instance, and the bookkeeping that a bytecode enhancer adds. */
    private static boolean isState(Field field) {
        return !Modifier.isStatic(field.getModifiers())
                && !field.getName().startsWith("this$")
                && !(Modifier.isTransient(field.getModifiers())
                        && field.getName().startsWith("$"));
    }

    /** Only those that the library implements. The application's own may load something. */
    private List<Method> getters(Class<?> type, List<String> names) {
        Class<?> base = type;
        while (base != null && !isLibrarys(base)) {
            base = base.getSuperclass();
        }
        Class<?> owner = base;
        return owner == null
                ? List.of()
                : names.stream()
                        .flatMap(name ->
                                Stream.ofNullable(ClassUtils.getMethodIfAvailable(owner, name, new Class<?>[0])))
                        .filter(Method::trySetAccessible)
                        .toList();
    }
}
