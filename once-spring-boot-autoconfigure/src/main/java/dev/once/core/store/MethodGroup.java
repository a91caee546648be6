package dev.once.core.store;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.core.label.Label;
import dev.once.core.label.LabelGroup;
import dev.once.core.label.ResultInputs;
import dev.once.core.label.Tables;
import dev.once.core.support.MethodOrigin;
import dev.once.core.support.Warnings;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A method as operators know it, by bean and name. Its overloads share statistics and a switch, and never results. */
public final class MethodGroup {
    private final String bean;
    private final String name;
    private final Warnings warnings;
    private final MethodStats stats = new MethodStats();
    private final MethodSwitch methodSwitch = new MethodSwitch();
    private final LabelGroup labels;
    private final Set<String> followed = new ConcurrentSkipListSet<>();
    private final Set<LabelGroup> tables = ConcurrentHashMap.newKeySet();
    private final Set<String> learned = new ConcurrentSkipListSet<>();
    private final Set<String> tags = new CopyOnWriteArraySet<>();

    /** Weakly, since the global registry outlives the classes and contexts that declare overloads. */
    private final Set<MemoizedOverload> overloads = Collections.newSetFromMap(new WeakHashMap<>());

    private volatile boolean transactional;
    private volatile @Nullable Instant lastFlushed;
    private volatile Policy policy;

    public MethodGroup(String bean, String name, Policy policy, Set<String> warningsOfBean) {
        this.bean = bean;
        this.name = name;
        this.policy = policy;
        this.labels = new LabelGroup(bean + "." + name, false);
        this.warnings = new Warnings(bean + "." + name, warningsOfBean);
    }

    /** Adds an overload or a call site. The caller must hold it. */
    public synchronized MemoizedOverload newOverload(Policy declared, MethodOrigin origin, Ticker ticker) {
        MemoizedOverload overload = new MemoizedOverload(this, declared, origin, ticker);
        overloads.add(overload);
        tags.addAll(declared.tags());
        if (declared.transactional()) {
            transactional = true;
        }
        policy = declared;
        return overload;
    }

    /** Removes an overload that takes no more calls. */
    public synchronized void retire(MemoizedOverload overload) {
        overloads.remove(overload);
    }

    public synchronized List<MemoizedOverload> overloads() {
        return List.copyOf(overloads);
    }

    public String bean() {
        return bean;
    }

    public String name() {
        return name;
    }

    public Warnings warnings() {
        return warnings;
    }

    public MethodStats stats() {
        return stats;
    }

    public MethodSwitch methodSwitch() {
        return methodSwitch;
    }

    public LabelGroup labels() {
        return labels;
    }

    /** The methods whose flushes have reached, or would reach, any of its results so far. */
    public List<String> followed() {
        return List.copyOf(followed);
    }

    void follows(ResultInputs inputs) {
        for (Label label : inputs.labels()) {
            if (!label.group().isFamily() && !followed.contains(label.group().name())) {
                followed.add(label.group().name());
            } else if (label.group().name().startsWith(Tables.PREFIX) && !tables.contains(label.group())) {
                tables.add(label.group());
            }
        }
    }

    /** The tables that any of its results has depended on so far. */
    public List<String> tables() {
        return tables.stream()
                .flatMap(group -> Stream.ofNullable(Tables.of(group)))
                .distinct()
                .sorted()
                .toList();
    }

    /** What it was found to vary by. */
    public List<String> learned() {
        return List.copyOf(learned);
    }

    public void learned(String value) {
        learned.add(value);
    }

    /** The policy of the overload that was declared last. */
    public Policy policy() {
        return policy;
    }

    /** The tags of all overloads, each family as {@code prefix*}. */
    public Set<String> tags() {
        return Collections.unmodifiableSet(tags);
    }

    public boolean isEnabled() {
        return methodSwitch.isEnabled();
    }

    /** Whether any overload may read transactional data. */
    public boolean isTransactional() {
        return transactional;
    }

    /** The entries of all instances, outside requests and transactions. */
    public long size() {
        return overloads().stream()
                .flatMap(overload -> overload.stores().all().stream())
                .mapToLong(ResultStore::size)
                .sum();
    }

    /** The estimate of the heap that its results hold, as far as they count against the memory budget. */
    public long bytes() {
        return overloads().stream().mapToLong(MemoizedOverload::bytes).sum();
    }

    /** When a flush last named it, if one has. */
    public @Nullable Instant lastFlushed() {
        return lastFlushed;
    }

    public void flushed() {
        lastFlushed = Instant.now();
    }

    @Override
    public String toString() {
        return bean + "." + name;
    }
}
