package dev.once;

import org.jspecify.annotations.Nullable;

/**
 * Flushes and switches memoized methods. Call it and do not implement it: it may gain methods.
 *
 * <p>After a flush returns, no new call sees a value from a run that began before it. A flush returns how many of the
 * entries that {@link #count()} counts went. An unknown bean, method or tag is an {@link IllegalArgumentException} that
 * lists the known names.
 *
 * <pre>
 * void afterImport(OnceCache cache) {
 *     cache.flushTag("prices");
 * }
 * </pre>
 *
 * @since 0.1.0
 */
public interface OnceCache {

    /**
     * Forgets everything.
     *
     * @return how many entries went
     */
    long flush();

    /**
     * Forgets the results of every instance of a bean.
     *
     * @param bean the bean's name
     * @return how many entries went
     */
    long flush(String bean);

    /**
     * Forgets the results of a method and its overloads, in every instance of a bean.
     *
     * @param bean the bean's name
     * @param method the method's name
     * @return how many entries went
     */
    long flush(String bean, String method);

    /**
     * Forgets the results with this tag: {@code "prices"}, {@code "product:A-100"}, or the whole family {@code "product:*"}.
     *
     * @param tag a tag, or a family of tags
     * @return how many entries went
     */
    long flushTag(String tag);

    /**
     * Forgets the results that read a table, as if all its rows had been written. So it also reaches what the table's
     * triggers and cascades would. Call it when another program has written: {@code cache.flushTable("product")}.
     *
     * @param table a table or view, in any case, with or without its schema
     * @return how many entries went
     * @throws IllegalArgumentException if {@code once.database.enabled} is off, or the database has no such table. The
     *     message then gives the nearest name.
     * @since 0.2.0
     */
    default long flushTable(String table) {
        // An implementation of the application's own knows no tables, and flushing more is never wrong.
        return flush();
    }

    /**
     * Forgets the results of a proxy, its target, or an owner given to {@code Memo.once}.
     *
     * @param instance the proxy, target or owner
     * @return how many entries went
     */
    long forget(Object instance);

    /**
     * Forgets the result of one call, for every {@code varyBy} value.
     *
     * @param instance the proxy, target or owner
     * @param method the method's name
     * @param arguments the call's arguments
     * @return how many entries went
     * @throws IllegalArgumentException if no memoized overload takes these arguments
     */
    long forgetCall(Object instance, String method, @Nullable Object... arguments);

    /** Makes every call run its body. Entries are kept, and flushes still apply. */
    void disable();

    /**
     * Makes every call of a bean run its body. Entries are kept, and flushes still apply.
     *
     * @param bean the bean's name
     */
    void disable(String bean);

    /** Turns the global switch on. A bean that was disabled by name stays disabled. */
    void enable();

    /**
     * Turns a bean's own switch on.
     *
     * @param bean the bean's name
     */
    void enable(String bean);

    /**
     * Whether the global switch is on.
     *
     * @return {@code true} if it is
     */
    boolean isEnabled();

    /**
     * Whether a bean is memoized, which takes both the global switch and its own.
     *
     * @param bean the bean's name
     * @return {@code true} if it is
     */
    boolean isEnabled(String bean);

    /**
     * The entries held in this JVM, outside requests and transactions.
     *
     * @return their number
     */
    long count();
}
