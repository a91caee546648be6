package dev.once.core.control;

import dev.once.core.store.MethodGroup;
import dev.once.core.store.Policy;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The memoized methods of one context, or of the JVM, by bean and name, and their switches. */
public final class MethodRegistry {

    private final Map<String, Map<String, MethodGroup>> beans = new ConcurrentSkipListMap<>();
    private final List<Consumer<MethodGroup>> listeners = new CopyOnWriteArrayList<>();

    /** By name, so that a switch also holds for a bean that appears later. */
    private final Set<String> disabled = ConcurrentHashMap.newKeySet();

    /** What each bean has been warned of. Guarded by this. */
    private final Map<String, Set<String>> warnings = new HashMap<>();

    private final TagRegistry tags = new TagRegistry();

    private volatile boolean enabled = true;

    public TagRegistry tags() {
        return tags;
    }

    /** The method of that name, added if it is new. */
    public MethodGroup method(String bean, String name, Policy policy) {
        MethodGroup method;
        synchronized (this) {
            Map<String, MethodGroup> methods = beans.computeIfAbsent(bean, any -> new ConcurrentSkipListMap<>());
            method = methods.get(name);
            if (method != null) {
                return method;
            }
            method = new MethodGroup(
                    bean, name, policy, warnings.computeIfAbsent(bean, any -> ConcurrentHashMap.newKeySet()));
            method.methodSwitch().setEnabled(isEnabled(bean));
            methods.put(name, method);
        }
        for (Consumer<MethodGroup> listener : listeners) {
            listener.accept(method);
        }
        return method;
    }

    /** Shows the listener every method, present and future, at least once, until the returned action is run. */
    public Runnable watch(Consumer<MethodGroup> listener) {
        listeners.add(listener);
        methods().forEach(listener);
        return () -> listeners.remove(listener);
    }

    public Stream<MethodGroup> methods() {
        return beans.values().stream().flatMap(methods -> methods.values().stream());
    }

    public Stream<MethodGroup> methods(String bean) {
        return beans.getOrDefault(bean, Map.of()).values().stream();
    }

    public boolean isEnabled() {
        return enabled;
    }

    public boolean isEnabled(String bean) {
        return enabled && !disabled.contains(bean);
    }

    /** Sets a bean's switch, or the global one for an empty name, and returns its former position. */
    public synchronized boolean setSwitch(String bean, boolean on) {
        boolean former;
        if (bean.isEmpty()) {
            former = enabled;
            enabled = on;
        } else {
            former = on ? !disabled.remove(bean) : disabled.add(bean);
        }
        (bean.isEmpty() ? methods() : methods(bean))
                .forEach(method -> method.methodSwitch().setEnabled(isEnabled(method.bean())));
        return former;
    }

    /** The switches that are off. */
    public synchronized Set<String> switchedOff() {
        Set<String> off = new TreeSet<>(disabled);
        if (!enabled) {
            off.add("");
        }
        return off;
    }

    /** Turns off exactly these switches. */
    public synchronized void restore(Set<String> off) {
        switchedOff().stream().filter(name -> !off.contains(name)).forEach(name -> setSwitch(name, true));
        off.forEach(name -> setSwitch(name, false));
    }
}
