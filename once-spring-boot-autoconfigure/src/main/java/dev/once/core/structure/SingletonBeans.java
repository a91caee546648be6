package dev.once.core.structure;

import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** The singletons of all contexts, by identity. A result that points at one does not hold it: its context does. */
public final class SingletonBeans {

    /** By class, since most classes have none. JDK values only: one of Once's would keep its class loader alive. */
    private static final ClassValue<List<WeakReference<Object>>> INSTANCES = new ClassValue<>() {
        @Override
        protected List<WeakReference<Object>> computeValue(Class<?> type) {
            return new CopyOnWriteArrayList<>();
        }
    };

    private SingletonBeans() {}

    public static void add(Object bean) {
        List<WeakReference<Object>> known = of(bean.getClass());
        if (!isAmong(known, bean)) {
            known.removeIf(each -> each.refersTo(null));
            known.add(new WeakReference<>(bean));
        }
    }

    /** The beans of exactly this class. The list also shows those that come later. */
    static List<WeakReference<Object>> of(Class<?> type) {
        return INSTANCES.get(type);
    }

    static boolean isAmong(List<WeakReference<Object>> beans, Object part) {
        return !beans.isEmpty() && beans.stream().anyMatch(bean -> bean.refersTo(part));
    }
}
