package dev.once.core;

import dev.once.SlowRun;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A method as operators know it, by bean and name. Its overloads share figures and a switch, and never results. */
public final class MemoMethod {

    private static final int MAX_WARNINGS = 100;
    private static final int SLOWEST = 10;

    private final String bean;
    private final String name;
    private final Figures figures = new Figures();
    private final Set<String> warned = ConcurrentHashMap.newKeySet();
    private final Set<String> tags = new CopyOnWriteArraySet<>();
    private final AtomicLong lastPass = new AtomicLong();
    private final List<Pass> passes = new CopyOnWriteArrayList<>();

    /** Weakly, since the JVM-wide registry outlives the classes and contexts that declare sites. */
    private final Set<Site> sites = Collections.newSetFromMap(new WeakHashMap<>());

    /** One for each transaction with state for this method, and one while it is disabled. */
    private final AtomicInteger detours = new AtomicInteger();

    private volatile boolean enabled = true;
    private volatile boolean transactional;
    private volatile Policy policy;
    private List<SlowRun> slowest = List.of();

    MemoMethod(String bean, String name, Policy policy) {
        this.bean = bean;
        this.name = name;
        this.policy = policy;
    }

    /** Adds an overload or a call site. The caller must hold it. */
    public synchronized Site newSite(
            Policy declared,
            Site.Origin origin,
            Facilities facilities,
            @Nullable Scope scope,
            @Nullable Remote remote) {
        Site site = new Site(this, declared, origin, facilities, scope, remote);
        sites.add(site);
        tags.addAll(declared.tags());
        if (declared.transactional()) {
            transactional = true;
        }
        policy = declared;
        return site;
    }

    /** Removes a site that takes no more calls. */
    public synchronized void retire(Site site) {
        sites.remove(site);
    }

    public String bean() {
        return bean;
    }

    public String name() {
        return name;
    }

    public Figures figures() {
        return figures;
    }

    /** The policy of the overload that was declared last. */
    public Policy policy() {
        return policy;
    }

    /** The tags of all overloads. */
    public Set<String> tags() {
        return Collections.unmodifiableSet(tags);
    }

    public boolean isEnabled() {
        return enabled;
    }

    /** The entries of all instances, outside requests and transactions. */
    public long size() {
        return sites().stream()
                .flatMap(site -> site.owners().all().stream())
                .mapToLong(Store::size)
                .sum();
    }

    /** Logs a warning about this method, unless it has had one on that topic. */
    public void warnOnce(String topic, String message) {
        if (!warned.contains(topic) && warned.size() < MAX_WARNINGS && warned.add(topic)) {
            Log.warn(this + " " + message);
        }
    }

    /** The ten slowest runs, slowest first. */
    public synchronized List<SlowRun> slowest() {
        return slowest;
    }

    public synchronized void record(SlowRun run) {
        slowest = Stream.concat(slowest.stream(), Stream.of(run))
                .sorted(Comparator.comparing(SlowRun::duration).reversed())
                .limit(SLOWEST)
                .toList();
    }

    boolean allowsQuickHits() {
        return detours.get() == 0;
    }

    synchronized void setEnabled(boolean on) {
        if (enabled != on) {
            detours.addAndGet(on ? -1 : 1);
            enabled = on;
        }
    }

    boolean isTransactional() {
        return transactional;
    }

    void transactionBegan() {
        detours.incrementAndGet();
    }

    void transactionEnded() {
        detours.decrementAndGet();
    }

    synchronized List<Site> sites() {
        return List.copyOf(sites);
    }

    void passBegan(Pass pass, long number) {
        lastPass.accumulateAndGet(number, Math::max);
        passes.add(pass);
    }

    void passEnded(Pass pass) {
        passes.remove(pass);
    }

    boolean wasFlushedSince(long passCount) {
        return lastPass.get() > passCount;
    }

    List<Pass> passesCovering(Store store, Object key) {
        return passes.isEmpty()
                ? List.of()
                : passes.stream().filter(pass -> pass.covers(store, key)).toList();
    }

    @Override
    public String toString() {
        return bean + "." + name;
    }
}
