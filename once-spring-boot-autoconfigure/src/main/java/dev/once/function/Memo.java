package dev.once.function;

import dev.once.OnceCache;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.control.GlobalRegistry;
import dev.once.core.control.InstanceResolver;
import dev.once.core.flush.TransactionResolver;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Once for any method: static, private, called from its own class, or of an object that no container made. It needs no
 * Spring.
 *
 * <pre>{@code
 * BigDecimal total(Currency currency) {
 *     return Memo.once(this, () -> sum(lines, currency));
 * }
 * }</pre>
 *
 * <p>The key is the call site and the local values that the body captures. Fields that it reads are not part of the
 * key. It knows no transactions and no {@code vary-by}. A result that points back at its owner keeps the owner alive
 * until it is evicted or forgotten.
 *
 * @since 0.1.0
 */
public final class Memo {

    private static final OnceCache CACHE = new DefaultOnceCache(
            GlobalRegistry.METHODS, GlobalRegistry.METHODS, InstanceResolver.NONE, TransactionResolver.NONE, null);

    private Memo() {}

    /**
     * Runs the body once per owner, call site and captured values. Owners are told apart by reference.
     *
     * @param <T> the type of the result
     * @param owner the object that the result belongs to, usually {@code this}
     * @param body what to run
     * @return what the body returned, now or on an earlier call
     * @throws dev.once.OnceException if the captured values cannot be read
     */
    public static <T extends @Nullable Object> T once(Object owner, Supplier<T> body) {
        Objects.requireNonNull(owner, "Memo.once needs an owner; without one, call Memo.once(body)");
        return CallSite.of(body).call(owner, body);
    }

    /**
     * Runs the body once per call site and captured values. A captured instance of the calling class acts as the owner.
     *
     * @param <T> the type of the result
     * @param body what to run
     * @return what the body returned, now or on an earlier call
     * @throws dev.once.OnceException if the captured values cannot be read
     */
    public static <T extends @Nullable Object> T once(Supplier<T> body) {
        return CallSite.of(body).call(null, body);
    }

    /**
     * Controls these calls. Each goes by its class's name as bean and its enclosing method as method.
     *
     * @return the one cache of this JVM's calls
     */
    public static OnceCache cache() {
        return CACHE;
    }
}
