package dev.once.integration.transaction;

import dev.once.core.spi.VaryByResolver;
import java.lang.reflect.Field;
import java.util.AbstractMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.ResourceHolder;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.ReflectionUtils;

/**
 * The sessions and connections that Spring has bound to this thread. During a run this class stands in for Spring's map of
 * them, and so sees which ones the body asks for. Every repository, shared {@code EntityManager} and {@code JdbcClient} asks
 * there, and no API tells.
 */
public final class BoundResources extends AbstractMap<Object, Object> {

    private static final @Nullable ThreadLocal<@Nullable Map<Object, Object>> BOUND = find();

    private final Map<Object, Object> resources;
    private final Consumer<Object> onUse;

    private BoundResources(Map<Object, Object> resources, Consumer<Object> onUse) {
        this.resources = resources;
        this.onUse = onUse;
    }

    /** Reports each use of a resource on this thread, until the returned action is run. If it cannot watch, all count as used. */
    public static Runnable watch(Consumer<Object> onUse) {
        if (BOUND == null) {
            List.copyOf(TransactionSynchronizationManager.getResourceMap().values())
                    .forEach(onUse);
            return VaryByResolver.NOTHING;
        }
        Map<Object, Object> original = BOUND.get();
        if (original == null) {
            return VaryByResolver.NOTHING;
        }
        BOUND.set(new BoundResources(original, onUse));
        return () -> BOUND.set(original.isEmpty() ? null : original);
    }

    @Override
    public @Nullable Object get(@Nullable Object key) {
        Object resource = resources.get(key);
        if (resource instanceof ResourceHolder) {
            onUse.accept(resource);
        }
        return resource;
    }

    @Override
    public @Nullable Object put(Object key, Object value) {
        return resources.put(key, value);
    }

    @Override
    public @Nullable Object remove(@Nullable Object key) {
        return resources.remove(key);
    }

    @Override
    public Set<Map.Entry<Object, Object>> entrySet() {
        return resources.entrySet();
    }

    /** Spring drops an empty map, as when a transaction is suspended, and the run would see nothing after that. */
    @Override
    public boolean isEmpty() {
        return false;
    }

    @SuppressWarnings("unchecked")
    private static @Nullable ThreadLocal<@Nullable Map<Object, Object>> find() {
        Field field =
                ReflectionUtils.findField(TransactionSynchronizationManager.class, "resources", ThreadLocal.class);
        return field != null && field.trySetAccessible()
                ? (ThreadLocal<@Nullable Map<Object, Object>>) ReflectionUtils.getField(field, null)
                : null;
    }
}
