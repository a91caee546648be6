package dev.once.integration.copy;

import com.esotericsoftware.kryo.kryo5.util.Pool;
import dev.once.core.result.Copier;
import dev.once.core.result.UncopyableException;
import dev.once.core.structure.Comparison;
import dev.once.core.structure.ComparisonRules;
import dev.once.core.structure.EntitySupport;
import dev.once.core.structure.StructuralComparer;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.Map;
import java.util.function.Function;

/** The copier of one application context. A Kryo serves one thread at a time, so they are pooled. */
public final class KryoCopier implements Copier {

    private static final String UNSAFE = "kryo.unsafe";

    /** The rules for the copy that a Kryo has just made. */
    private record Faithful(CopyingKryo kryo) implements ComparisonRules {

        /** A map's transient fields are the views that it makes on demand. */
        @Override
        public boolean compares(Object owner, Field field) {
            return !((owner instanceof Map || owner instanceof Collection)
                    && (Modifier.isTransient(field.getModifiers())
                            // Kotlin's builders keep spare room, which a copy has no need of.
                            || field.getDeclaringClass().getName().startsWith("kotlin.collections.")));
        }

        @Override
        public boolean keepsAliases() {
            return true;
        }

        @Override
        public Object counterpart(Object part) {
            return kryo.copyOf(part);
        }

        /** The copy has had its own limit. */
        @Override
        public int maxDepth() {
            return Integer.MAX_VALUE;
        }
    }

    static {
        // JDK 24 and later warn of Unsafe, and this property is Kryo's only switch. It is read once, so it is set only
        // for that moment.
        boolean unset = System.getProperties().putIfAbsent(UNSAFE, "false") == null;
        try {
            MethodHandles.lookup().ensureInitialized(com.esotericsoftware.kryo.kryo5.util.Util.class);
        } catch (IllegalAccessException e) {
            throw new LinkageError("Kryo's Util class is public", e);
        } finally {
            if (unset) {
                System.clearProperty(UNSAFE);
            }
        }
    }

    private final EntitySupport entities;
    private final Pool<CopyingKryo> pool;

    public KryoCopier(EntitySupport entities) {
        this.entities = entities;
        pool = new Pool<>(true, true) {
            @Override
            protected CopyingKryo create() {
                return new CopyingKryo(entities, (type, kryo) -> CopyMethods.of(type, kryo, entities));
            }
        };
    }

    @Override
    public Checked checkedCopy(Object value, boolean detachesViews) {
        Checked checked = withKryo(kryo -> {
            Object copy = kryo.copyGraph(value, true, detachesViews);
            return new Checked(copy, StructuralComparer.compare(value, copy, new Faithful(kryo), entities));
        });
        Comparison found = checked.comparison();
        if (found.cutOff()) {
            throw new UncopyableException(value.getClass(), "could not be compared with its copy");
        }
        if (!found.differences().isEmpty()) {
            String path = found.differences().get(0);
            throw new UncopyableException(
                    value.getClass(), "differs from its copy" + (path.isEmpty() ? "" : " in " + path));
        }
        return checked;
    }

    @Override
    public Object copy(Object checked) {
        return withKryo(kryo -> kryo.copyGraph(checked, false, false));
    }

    private <T> T withKryo(Function<CopyingKryo, T> work) {
        CopyingKryo kryo = pool.obtain();
        try {
            return work.apply(kryo);
        } finally {
            kryo.forget();
            pool.free(kryo);
        }
    }
}
