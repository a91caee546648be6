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

/** The copier of one application context. A Kryo serves one thread at a time, so they are pooled. */
public final class KryoCopier implements Copier {

    private static final String UNSAFE = "kryo.unsafe";

    /** A map's transient fields are the views that it makes on demand. */
    private static final ComparisonRules FAITHFUL = new ComparisonRules() {
        @Override
        public boolean compares(Object owner, Field field) {
            return !((owner instanceof Map || owner instanceof Collection)
                    && Modifier.isTransient(field.getModifiers()));
        }

        @Override
        public boolean keepsAliases() {
            return true;
        }
    };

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
    public Checked checkedCopy(Object value) {
        Object copy = copy(value, true);
        Comparison found = StructuralComparer.compare(value, copy, FAITHFUL, entities);
        if (found.cutOff()) {
            throw new UncopyableException(value.getClass(), "could not be compared with its copy");
        }
        if (!found.differences().isEmpty()) {
            String path = found.differences().get(0);
            throw new UncopyableException(
                    value.getClass(), "differs from its copy" + (path.isEmpty() ? "" : " in " + path));
        }
        return new Checked(copy, found);
    }

    @Override
    public Object copy(Object checked) {
        return copy(checked, false);
    }

    private Object copy(Object value, boolean check) {
        CopyingKryo kryo = pool.obtain();
        try {
            return kryo.copyGraph(value, check);
        } finally {
            pool.free(kryo);
        }
    }
}
