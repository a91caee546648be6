package dev.once.core.structure;

import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The shape of each object, worked out once for its class. */
final class ObjectShapes {

    /** A class's shape, and those of its objects that are beans. */
    private record Known(ObjectShape shape, List<WeakReference<Object>> beans) {}

    /** A value of Once's on a class of the JDK would keep Once's class loader alive. */
    private static final Map<Class<?>, Known> OF_JDK = new ConcurrentHashMap<>();

    private static final ClassLoader PLATFORM = ClassLoader.getPlatformClassLoader();

    private final EntitySupport entities;
    private final ClassValue<Known> ofOthers;

    ObjectShapes(EntitySupport entities) {
        this.entities = entities;
        this.ofOthers = new ClassValue<>() {
            @Override
            protected Known computeValue(Class<?> type) {
                return new Known(ObjectShape.of(type, entities), SingletonBeans.of(type));
            }
        };
    }

    ObjectShape of(Object part) {
        if (part instanceof String) {
            return ObjectShape.TEXT;
        }
        ClassLoader loader = part.getClass().getClassLoader();
        Known known = loader == null || loader == PLATFORM ? ofJdk(part) : ofOthers.get(part.getClass());
        return SingletonBeans.isAmong(known.beans(), part) ? ObjectShape.SHARED : known.shape();
    }

    private static Known ofJdk(Object part) {
        Class<?> type = part.getClass();
        Known known = OF_JDK.get(type);
        if (known == null) {
            ObjectShape shape =
                    JdkWrappers.isWrapper(part) ? ObjectShape.WRAPPER : ObjectShape.of(type, EntitySupport.NONE);
            known = new Known(shape, SingletonBeans.of(type));
            OF_JDK.put(type, known);
        }
        return known;
    }

    void forEachChild(ObjectShape shape, Object part, long most, Consumer<@Nullable Object> visitor) {
        shape.forEachChild(part, most, entities, visitor);
    }
}
