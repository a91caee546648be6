package dev.once.core.dependency;

import dev.once.core.key.Keys;
import dev.once.core.key.NoKey;
import dev.once.core.label.ResultInputs;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.spi.VaryByResolver;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.support.BypassReason;
import dev.once.core.support.Warnings;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The values that join one overload's keys: those that it declares, and those that its runs were found to depend on. */
public final class VaryBy implements Dependencies.Method {
    private final MemoizedOverload overload;
    private final Warnings warnings;
    private final List<VaryByResolver> declared;
    private final List<String> declaredNames;
    private final List<String> sharedAcross;
    private final Supplier<List<VaryByResolver>> available;
    private final boolean learns;
    private volatile List<VaryByResolver> learned = List.of();
    private final Map<String, String> causes = new ConcurrentHashMap<>();
    private volatile boolean varies;
    private volatile boolean usesRequest;

    /**
     * Describes an overload.
     *
     * @param learns {@code false} for results that stay with their request or transaction, and for functions
     */
    public VaryBy(
            MemoizedOverload overload,
            List<VaryByResolver> declared,
            List<String> sharedAcross,
            Supplier<List<VaryByResolver>> available,
            boolean learns) {
        this.overload = overload;
        this.warnings = overload.method().warnings();
        this.declared = declared;
        this.declaredNames = declared.stream().map(VaryByResolver::name).toList();
        this.sharedAcross = sharedAcross;
        this.available = available;
        this.learns = learns;
        this.varies = !declared.isEmpty();
    }

    /** Whether keys hold any such value. */
    public boolean isNeeded() {
        return varies;
    }

    /** A key with the current values, or a {@link NoKey} if one is unknown. */
    public Object apply(Object key, @Nullable SubscriberContext subscriber) {
        return varies && !(key instanceof NoKey) ? vary(key, subscriber) : key;
    }

    private Object vary(Object key, @Nullable SubscriberContext subscriber) {
        // A surrounding run depends on these values, and not on what a contributor reads to find them.
        Dependencies run = Dependencies.current();
        if (run != null) {
            Dependencies.makeCurrent(null);
        }
        try {
            List<VaryByResolver> found = learned;
            // Nearly every method that varies does so by one value, and that needs no array.
            if (declared.size() + found.size() == 1) {
                VaryByResolver only = found.isEmpty() ? declared.get(0) : found.get(0);
                Object value = found.isEmpty() ? declaredValue(only, subscriber) : learnedValue(only, subscriber);
                return value == null ? unknown(only) : Keys.varyByOne(key, value, !found.isEmpty(), warnings);
            }
            Object varied = add(key, declared, false, source -> declaredValue(source, subscriber));
            return add(varied, found, true, source -> learnedValue(source, subscriber));
        } finally {
            if (run != null) {
                Dependencies.makeCurrent(run);
            }
        }
    }

    /** A frozen key under all that has been learned by now, with the values of its caller. */
    public Object renew(Object key, CallerValues caller) {
        List<VaryByResolver> now = learned;
        return now.isEmpty() || Keys.learnedCount(key) == now.size()
                ? key
                : Keys.freeze(add(Keys.declared(key), now, true, source -> caller.value(source.name())), warnings);
    }

    private Object add(
            Object key,
            List<VaryByResolver> sources,
            boolean areLearned,
            Function<VaryByResolver, @Nullable Object> read) {
        if (sources.isEmpty() || key instanceof NoKey) {
            return key;
        }
        Object[] values = new Object[sources.size()];
        for (int i = 0; i < values.length; i++) {
            Object value = read.apply(sources.get(i));
            if (value == null) {
                return unknown(sources.get(i));
            }
            values[i] = value;
        }
        return Keys.vary(key, values, areLearned, warnings);
    }

    private static NoKey unknown(VaryByResolver source) {
        return new NoKey(BypassReason.UNKNOWN_VARY_BY, source.name());
    }

    private @Nullable Object declaredValue(VaryByResolver source, @Nullable SubscriberContext subscriber) {
        Object value = source.value(subscriber);
        if (value == null && subscriber != null && source.isBuiltIn() && source.value(null) != null) {
            warnings.once(
                    source.name(),
                    "is not memoized when its subscriber's context has no " + source.name()
                            + ", as in a servlet application. Pass that as an argument, or use a blocking method");
        }
        return value;
    }

    private static @Nullable Object learnedValue(VaryByResolver source, @Nullable SubscriberContext subscriber) {
        try {
            return source.learnedValue(subscriber);
        } catch (RuntimeException e) {
            // The body may not need the value this time, so it is left to run.
            return null;
        }
    }

    public CallerValues capture(@Nullable SubscriberContext subscriber) {
        return learns
                ? CallerValues.capture(
                        available.get(),
                        name -> !declaredNames.contains(name) && !sharedAcross.contains(name),
                        subscriber)
                : CallerValues.NONE;
    }

    /** The names of the values that a run read, and that its method does not declare. The request is not among them. */
    public List<String> undeclared(ResultInputs inputs) {
        return !learns || inputs.reads().isEmpty()
                ? List.of()
                : inputs.reads().stream()
                        .filter(name -> !name.equals(NoKey.REQUEST) && !declaredNames.contains(name))
                        .toList();
    }

    /** Whether a key can hold all that a run read. */
    public boolean canKey(ResultInputs inputs) {
        return !learns
                || inputs.reads().isEmpty()
                || (inputs.unknown().isEmpty()
                        && undeclared(inputs).stream().allMatch(name -> find(available.get(), name) != null));
    }

    @Override
    public boolean isNew(String name) {
        return learns && !name.equals(NoKey.REQUEST) && !declaredNames.contains(name) && find(learned, name) == null;
    }

    @Override
    public void explain(String name, String cause) {
        causes.putIfAbsent(name, cause);
    }

    @Override
    public void learn(ResultInputs inputs) {
        if (isBoundToRequest(inputs) && !usesRequest) {
            usesRequest = true;
            warnings.once(
                    "uses request",
                    "uses a result or a bean that belongs to one request, so each request runs it for itself. Say scope = OnceScope.REQUEST, or sharedAcross = \"request\" if the result is the same for all");
        }
        for (String name : undeclared(inputs)) {
            VaryByResolver resolver = find(learned, name) == null ? find(available.get(), name) : null;
            if (resolver != null) {
                learn(resolver);
            }
        }
    }

    private void learn(VaryByResolver resolver) {
        String name = resolver.name();
        int count;
        synchronized (this) {
            if (find(learned, name) != null) {
                return;
            }
            learned = Stream.concat(learned.stream(), Stream.of(resolver)).toList();
            varies = true;
            count = learned.size();
        }
        overload.method().learned(name);
        overload.stores().all().forEach(store -> store.discardKeys(key -> Keys.learnedCount(key) < count));
        String cause = causes.containsKey(name) ? ". " + causes.get(name) : "";
        warnings.once(
                "learned " + name,
                "depends on \"" + name + "\", so from now on each value of it gets a result of its own" + cause
                        + ". Say varyBy = \""
                        + name + "\" to confirm that, or sharedAcross = \"" + name
                        + "\" if the result is the same for all");
    }

    private static @Nullable VaryByResolver find(List<VaryByResolver> resolvers, String name) {
        for (VaryByResolver resolver : resolvers) {
            if (resolver.name().equals(name)) {
                return resolver;
            }
        }
        return null;
    }

    /** Whether a result may answer only the request that made it. */
    public boolean isBoundToRequest(ResultInputs inputs) {
        return learns && inputs.reads().contains(NoKey.REQUEST);
    }

    /** Whether any run has depended on its request. */
    public boolean usesRequest() {
        return usesRequest;
    }

    /** Whether the body needs something of its caller's, and so cannot run in the background. */
    public boolean needsCaller() {
        return usesRequest || varies;
    }

    @Override
    public MemoizedOverload overload() {
        return overload;
    }

    @Override
    public List<String> sharedAcross() {
        return sharedAcross;
    }

    /** What it was found to vary by. */
    public List<VaryByResolver> learned() {
        return learned;
    }

    /** Whether no contributor has one of these names. */
    public boolean areBuiltIn(Set<String> names) {
        return available.get().stream().allMatch(source -> source.isBuiltIn() || !names.contains(source.name()));
    }

    /** Everything that the keys vary by. */
    public List<VaryByResolver> resolvers() {
        List<VaryByResolver> more = learned;
        return more.isEmpty()
                ? declared
                : Stream.concat(declared.stream(), more.stream()).toList();
    }
}
