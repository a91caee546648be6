package dev.once.spring.annotation;

import org.springframework.util.ClassUtils;

/**
 * The bean, object or class that has annotated methods.
 *
 * @param name the bean's name, or else the class's
 */
public record BeanDescriptor(String name, Class<?> type, Kind kind) {

    /** What kind of thing has the methods. */
    public enum Kind {
        SINGLETON,
        /** A bean of a request. */
        REQUEST_SCOPED,
        /** A bean of a session. */
        SESSION_SCOPED,
        /** Any other bean with several instances. */
        BEAN,
        /** An object that no container made. */
        OBJECT,
        /** A class, for its static methods. */
        STATIC
    }

    public static BeanDescriptor object(Class<?> type) {
        Class<?> user = ClassUtils.getUserClass(type);
        return new BeanDescriptor(user.getName(), user, Kind.OBJECT);
    }

    public static BeanDescriptor statics(Class<?> type) {
        return new BeanDescriptor(type.getName(), type, Kind.STATIC);
    }

    public BeanDescriptor as(Class<?> actual) {
        return new BeanDescriptor(name, ClassUtils.getUserClass(actual), kind);
    }

    public boolean isBean() {
        return kind != Kind.OBJECT && kind != Kind.STATIC;
    }
}
