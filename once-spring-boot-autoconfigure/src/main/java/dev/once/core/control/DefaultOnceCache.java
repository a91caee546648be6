package dev.once.core.control;

import dev.once.OnceCache;
import dev.once.core.flush.ClusterCommand;
import dev.once.core.flush.FlushRequest;
import dev.once.core.flush.TransactionResolver;
import dev.once.core.store.MethodGroup;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The {@link OnceCache} of one context, or of the JVM's functions. It checks names, and keeps the switches. */
public final class DefaultOnceCache implements OnceCache {

    private final MethodRegistry registry;
    private final MethodRegistry global;
    private final MethodCatalog catalog;
    private final InstanceResolver instances;
    private final Flusher flusher;
    private final @Nullable Cluster cluster;

    /** The JVM-wide switches that this context turned off. */
    private final Set<String> borrowed = new HashSet<>();

    private final Set<String> configuredOff = ConcurrentHashMap.newKeySet();

    public DefaultOnceCache(
            MethodRegistry registry,
            MethodRegistry global,
            InstanceResolver instances,
            TransactionResolver transactions,
            @Nullable Cluster cluster) {
        this.registry = registry;
        this.global = global;
        this.catalog = new MethodCatalog(registry, global);
        this.instances = instances;
        this.cluster = cluster;
        this.flusher = new Flusher(catalog, global, instances, transactions, cluster);
    }

    public MethodCatalog catalog() {
        return catalog;
    }

    public TagRegistry tags() {
        return registry.tags();
    }

    public Flusher flusher() {
        return flusher;
    }

    public @Nullable Cluster cluster() {
        return cluster;
    }

    @Override
    public long flush() {
        // Another program's DDL goes unseen, and this is how an operator tells of it.
        flusher.doubtSchema();
        return flusher.apply(flusher.of(ClusterCommand.FLUSH_ALL));
    }

    @Override
    public long flush(String bean) {
        catalog.requireBean(bean);
        return flusher.apply(flusher.of(ClusterCommand.of(ClusterCommand.Kind.BEAN, bean)));
    }

    @Override
    public long flush(String bean, String method) {
        catalog.requireMethod(bean, method);
        return flusher.apply(flusher.of(new ClusterCommand(ClusterCommand.Kind.METHOD, bean, method)));
    }

    @Override
    public long flushTag(String tag) {
        return flushTags(Collections.singletonList(tag));
    }

    /** Flushes several tags together. If one is unknown, nothing is flushed. */
    public long flushTags(List<String> tags) {
        return flusher.apply(
                flusher.ofTags(tags.stream().map(catalog::requireTag).toList(), List.of()));
    }

    @Override
    public long flushTable(String table) {
        return flushTables(Collections.singletonList(table));
    }

    /** Flushes several tables together. If one is unknown, nothing is flushed. */
    public long flushTables(List<String> tables) {
        return flusher.apply(catalog.tables().writesOf(tables));
    }

    @Override
    public long forget(Object instance) {
        Objects.requireNonNull(instance, "forget needs an instance; flush() forgets everything");
        return flusher.apply(flusher.ofInstance(instance));
    }

    @Override
    public long forgetCall(Object instance, String method, @Nullable Object @Nullable ... arguments) {
        // Java passes a lone null as the array itself.
        @Nullable Object[] given = arguments == null ? new @Nullable Object[] {null} : arguments;
        List<Object> owners = instances.behind(Objects.requireNonNull(instance, "forgetCall needs an instance"));
        List<FlushRequest> flushes = new ArrayList<>();
        for (Object owner : owners) {
            instances
                    .keysOf(owner, method, given)
                    .forEach((overload, keys) -> flushes.addAll(flusher.ofCall(owner, overload, keys)));
        }
        if (!flushes.isEmpty()) {
            return flusher.apply(flushes);
        }
        List<String> names = owners.stream()
                .flatMap(owner -> instances.overloadsOf(owner).stream())
                .map(overload -> overload.method().name())
                .toList();
        if (!names.contains(method)) {
            throw MethodCatalog.unknown(
                    "@Once method of that object (for Memo.once, use forget)", method, names.stream());
        }
        throw new IllegalArgumentException("No @Once overload of " + method + " takes arguments of the types "
                + Arrays.stream(given)
                        .map(each -> each == null ? "null" : each.getClass().getTypeName())
                        .toList()
                + ". Pass them with the types of its parameters");
    }

    @Override
    public void disable() {
        setEverywhere("", false);
    }

    @Override
    public void disable(String bean) {
        catalog.requireBean(bean);
        setEverywhere(bean, false);
    }

    @Override
    public void enable() {
        setEverywhere("", true);
    }

    @Override
    public void enable(String bean) {
        catalog.requireBean(bean);
        setEverywhere(bean, true);
    }

    @Override
    public boolean isEnabled() {
        return registry.isEnabled();
    }

    @Override
    public boolean isEnabled(String bean) {
        catalog.requireBean(bean);
        return catalog.methods(bean).allMatch(method -> method.methodSwitch().isOn());
    }

    @Override
    public long count() {
        return catalog.methods().mapToLong(MethodGroup::size).sum();
    }

    /** Takes over another node's switch. {@code wanted} is asked under the lock, so that no local switch can come in between. */
    public synchronized void adopt(ClusterCommand command, BooleanSupplier wanted) {
        if (wanted.getAsBoolean()) {
            set(command.name(), command.kind() == ClusterCommand.Kind.ENABLE);
        }
    }

    /** Turns a switch off because the configuration says so, the first time that is said. */
    public void configureOff(String bean) {
        if (configuredOff.add(bean)) {
            set(bean, false);
        }
    }

    public boolean isConfiguredOff(String bean) {
        return configuredOff.contains(bean);
    }

    /** Forgets everything on this node alone. */
    public void flushHere() {
        flusher.applyLocally(List.of(ClusterCommand.FLUSH_ALL), () -> {});
    }

    /** Forgets everything and puts the switches back to their configured positions, on this node alone. */
    public synchronized void reset() {
        flushHere();
        registry.restore(configuredOff);
        applySwitchesGlobally();
    }

    /** Puts the JVM-wide switches where this context's own stand. */
    public synchronized void applySwitchesGlobally() {
        Set<String> off = registry.switchedOff();
        global.restore(off);
        borrowed.clear();
        borrowed.addAll(off);
    }

    /** Turns the JVM-wide switches back on that this context turned off. */
    public synchronized void releaseGlobalSwitches() {
        borrowed.forEach(bean -> global.setSwitch(bean, true));
        borrowed.clear();
    }

    /** Parts this context for good from its parent and children, and from the JVM-wide switches. */
    public void close() {
        registry.tags().close();
        releaseGlobalSwitches();
    }

    /** Under one lock, which a sync holds too, so that the cluster and this node agree on which switch came last. */
    private synchronized void setEverywhere(String bean, boolean on) {
        set(bean, on);
        if (cluster != null) {
            cluster.announce(ClusterCommand.ofSwitch(bean, on));
        }
    }

    private synchronized void set(String bean, boolean on) {
        boolean wasOn = global.setSwitch(bean, on);
        if (on) {
            borrowed.remove(bean);
        } else if (wasOn) {
            borrowed.add(bean);
        }
        registry.setSwitch(bean, on);
    }
}
