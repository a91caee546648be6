package dev.once.core.store;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.core.key.KeyTypes;
import dev.once.core.label.ResultInputs;
import dev.once.core.structure.SizeEstimator;
import dev.once.core.support.Digests;
import dev.once.core.support.MethodOrigin;
import org.jspecify.annotations.Nullable;

/** One overload of a memoized method, or one call site of {@code Memo.once}: its settings and its stores. */
public final class MemoizedOverload {
    private final MethodGroup method;
    private final MethodOrigin origin;
    private final StoreSettings settings;
    private final StoresByInstance stores;
    private final long signature;

    MemoizedOverload(MethodGroup method, Policy policy, MethodOrigin origin, Ticker ticker) {
        this.method = method;
        this.origin = origin;
        this.signature = Digests.of(origin.signature());
        this.settings = new StoreSettings(
                policy,
                Lifetime.of(policy, ticker),
                method.stats(),
                method.methodSwitch(),
                method.labels(),
                new KeyTypes(),
                new MemoryAccount(policy.scope(), method.warnings(), () -> stores().all()));
        this.stores = new StoresByInstance(settings, this::ownerDigest);
    }

    public MethodGroup method() {
        return method;
    }

    public Policy policy() {
        return settings.policy();
    }

    public MethodOrigin origin() {
        return origin;
    }

    public StoresByInstance stores() {
        return stores;
    }

    public KeyTypes keyTypes() {
        return settings.keyTypes();
    }

    /** How labels name this overload of a singleton, on every node. */
    public long signatureDigest() {
        return signature;
    }

    /** How labels name this overload of an instance. Other nodes know the name only for a singleton. */
    public long ownerDigest(Object instance) {
        return origin.singleton() ? signature : Digests.local(signature + System.identityHashCode(instance));
    }

    /** Counts its results against a budget from now on, unless they end with a request or transaction. */
    public void keepWithin(MemoryBudget budget, SizeEstimator sizes) {
        settings.memory().join(budget, sizes);
    }

    long bytes() {
        return settings.memory().bytes();
    }

    /** The lifetime that its settings give a result. */
    public Lifetime lifetime() {
        return settings.lifetime();
    }

    public Entry newEntry(Object key, @Nullable Object value, ResultInputs inputs, long born, Lifetime lifetime) {
        // The report of a difference gives the result's age.
        Entry entry = lifetime.isEndless() && policy().verifyRate() == 0
                ? new Entry(key, value)
                : new TimedEntry(key, value, lifetime, born);
        entry.bytes = settings.memory().weigh(key, value, inputs);
        if (!inputs.isEmpty()) {
            entry.labels = new EntryLabels(entry, inputs);
            method.follows(inputs);
        }
        return entry;
    }
}
