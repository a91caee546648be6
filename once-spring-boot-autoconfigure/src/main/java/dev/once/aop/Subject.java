package dev.once.aop;

import org.springframework.util.ClassUtils;

/**
 * Whose methods a set of plans is for.
 *
 * @param name the bean's name, or else the class's
 */
record Subject(String name, Class<?> type, Kind kind) {

    /** What kind of thing has the methods. */
    enum Kind {
        SINGLETON,
        /** A bean with several instances. */
        BEAN,
        /** An object that no container made. */
        OBJECT,
        /** A class, for its static methods. */
        STATIC
    }

    static Subject object(Class<?> type) {
        Class<?> user = ClassUtils.getUserClass(type);
        return new Subject(user.getName(), user, Kind.OBJECT);
    }

    static Subject statics(Class<?> type) {
        return new Subject(type.getName(), type, Kind.STATIC);
    }

    Subject as(Class<?> actual) {
        return new Subject(name, ClassUtils.getUserClass(actual), kind);
    }

    boolean isBean() {
        return kind == Kind.SINGLETON || kind == Kind.BEAN;
    }
}
