package dev.once.core.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.Policy;
import com.github.benmanes.caffeine.cache.RemovalCause;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The bounded entries of one store. A first entry sits in a field, so a method without arguments and an idle instance
 * cost no map; a second one moves both into Caffeine. Reads take no lock. All else runs under the store's.
 */
final class EntryTable implements MemoryHolder {

    /** One read in so many is recorded while reads are sampled. */
    private static final int SAMPLE = 16;

    /** What one Caffeine cache holds. A read can make it expire entries, outside the store's lock and even after a flush. */
    private static final class Load {
        final AtomicLong bytes = new AtomicLong();

        /** Whether Caffeine is evicting for the memory budget, and not for {@code maxSize}. */
        volatile boolean shrinking;

        boolean hasResources;

        /** How often Caffeine has tidied up since it last evicted for room, which it does after a write or 16 reads. Guarded by its lock. */
        long rounds;
    }

    private final StoreSettings settings;

    /** Whether any entry can expire. */
    private final boolean timed;

    private volatile @Nullable Entry only;
    private volatile @Nullable Cache<Object, Entry> cache;

    /** The same cache, until it has been half full or lost entries to the memory budget. No eviction is near before that, so reads need not be recorded. */
    private volatile @Nullable Policy<Object, Entry> unrecorded;

    /** Caffeine's clock. It only frees memory, so it moves on writes: an entry reads the real clock for itself. */
    private volatile long swept;

    /** Whether the cache has had room for all its entries for so long that a sample of the reads tells Caffeine enough. */
    private volatile boolean sampled;

    private @Nullable Load load;
    private boolean labelled;

    EntryTable(StoreSettings settings) {
        this.settings = settings;
        this.timed = !settings.lifetime().isEndless() || settings.policy().hasLifetimePerResult();
    }

    @Nullable
    Entry get(Object key) {
        Policy<Object, Entry> roomy = unrecorded;
        if (roomy != null) {
            return roomy.getIfPresentQuietly(key);
        }
        Cache<Object, Entry> many = cache;
        if (many != null) {
            return sampled && ThreadLocalRandom.current().nextInt(SAMPLE) != 0
                    ? many.policy().getIfPresentQuietly(key)
                    : many.getIfPresent(key);
        }
        Entry entry = only;
        return entry != null && Objects.equals(key, entry.key()) ? entry : null;
    }

    /** Tells by how many bytes the table grew. */
    long put(Entry entry) {
        long before = held();
        tick();
        Cache<Object, Entry> many = cache;
        Entry first = only;
        Entry old = null;
        if (many != null) {
            old = add(many, entry);
        } else if (first == null || first.key().equals(entry.key())) {
            old = first;
            only = entry;
        } else {
            many = newCache();
            add(many, first);
            add(many, entry);
            cache = many;
            unrecorded = many.policy();
            only = null;
        }
        if (old != null) {
            old.removed();
            settings.stats().expired.add(old.isExpired() ? 1 : 0);
        }
        if (unrecorded != null
                && many != null
                && many.estimatedSize() >= settings.policy().maxSize() / 2) {
            unrecorded = null;
        }
        return held() - before;
    }

    /** Returns the entry that this one replaces. An entry may be older than this moment, so Caffeine is told its real age. */
    private @Nullable Entry add(Cache<Object, Entry> many, Entry entry) {
        if (entry instanceof TimedEntry aged && !settings.policy().hasLifetimePerResult()) {
            swept = aged.born();
        }
        Load own = Objects.requireNonNull(load);
        own.hasResources |= entry.bytes == 0;
        own.bytes.addAndGet(entry.bytes);
        return unload(many.asMap().put(entry.key(), entry));
    }

    private @Nullable Entry unload(@Nullable Entry gone) {
        if (gone != null && load != null) {
            load.bytes.addAndGet(-gone.bytes);
        }
        return gone;
    }

    /** Removes an entry unless another has replaced it, and tells whether it did. */
    boolean remove(Entry entry) {
        boolean taken = take(entry);
        if (taken) {
            entry.removed();
        }
        return taken;
    }

    /** As {@link #remove}, for an entry that lives on in another store. */
    boolean take(Entry entry) {
        Cache<Object, Entry> many = cache;
        if (many != null) {
            return many.asMap().remove(entry.key(), entry) && unload(entry) != null;
        }
        boolean taken = only == entry;
        if (taken) {
            only = null;
        }
        return taken;
    }

    /** Says that entries may have labels, which clearing must take out of the index. */
    void expectLabels() {
        labelled = true;
    }

    long clear() {
        long size = size();
        if (labelled) {
            entries().forEach(Entry::removed);
        }
        unrecorded = null;
        sampled = false;
        cache = null;
        load = null;
        only = null;
        return size;
    }

    long size() {
        tick();
        Cache<Object, Entry> many = cache;
        if (many == null) {
            return only == null ? 0 : 1;
        }
        many.cleanUp();
        return many.estimatedSize();
    }

    /** The bytes of its entries, dead ones included. */
    private long held() {
        if (load != null) {
            return load.bytes.get();
        }
        Entry entry = only;
        return entry == null ? 0 : entry.bytes;
    }

    /** Drops dead entries first, so that no living result makes way for them. */
    @Override
    public long bytes() {
        return held() == 0 || size() == 0 ? 0 : held();
    }

    @Override
    public long evict(long bytes) {
        long before = held();
        long goal = Math.max(0, before - bytes);
        Cache<Object, Entry> many = cache;
        if (many != null && load != null && !load.hasResources) {
            shrink(many, load, goal);
        } else {
            for (Entry entry : entries()) {
                if (entry.bytes > 0 && held() > goal && remove(entry)) {
                    settings.stats().evictedForMemory.increment();
                }
            }
        }
        return before - held();
    }

    /** Lowers Caffeine's bound for a moment, so that it chooses by use, as it does for {@code maxSize}. */
    private void shrink(Cache<Object, Entry> many, Load own, long goal) {
        Policy.Eviction<Object, Entry> bound = many.policy().eviction().orElseThrow();
        unrecorded = null;
        own.shrinking = true;
        try {
            long count = many.estimatedSize();
            for (long held = held(); held > goal && count > 0; held = held()) {
                // Half of what the mean size asks for, since those that go may be larger than that.
                count -= Math.max(1, (long) ((double) count * (double) (held - goal) / (double) held / 2));
                bound.setMaximum(count);
            }
        } finally {
            bound.setMaximum(settings.policy().maxSize());
            own.shrinking = false;
        }
    }

    List<Entry> entries() {
        Cache<Object, Entry> many = cache;
        return many == null
                ? Stream.ofNullable(only).toList()
                : List.copyOf(many.asMap().values());
    }

    private void tick() {
        if (!timed) {
            return;
        }
        swept = settings.lifetime().ticker().read();
        Entry entry = only;
        if (entry != null && entry.age() == Entry.Age.DEAD) {
            only = null;
            entry.removed();
            settings.stats().expired.increment();
        }
    }

    private Cache<Object, Entry> newCache() {
        MethodStats stats = settings.stats();
        Load own = new Load();
        load = own;
        // On the caller's thread, so the bound holds without a pool that may be busy or gone.
        Caffeine<Object, Entry> builder = Caffeine.newBuilder()
                .executor(maintenance -> {
                    if (++own.rounds / 10 > settings.policy().maxSize() && !sampled) {
                        sampled = true;
                    }
                    maintenance.run();
                })
                .maximumSize(settings.policy().maxSize())
                .evictionListener((key, entry, cause) -> {
                    Entry gone = (Entry) Objects.requireNonNull(entry);
                    gone.removed();
                    own.bytes.addAndGet(-gone.bytes);
                    LongAdder evicted = own.shrinking ? stats.evictedForMemory : stats.evicted;
                    (cause == RemovalCause.SIZE ? evicted : stats.expired).increment();
                    if (cause == RemovalCause.SIZE) {
                        own.rounds = 0;
                        if (sampled) {
                            sampled = false;
                        }
                    }
                });
        Lifetime lifetime = settings.lifetime();
        if (settings.policy().hasLifetimePerResult()) {
            builder.ticker(() -> swept)
                    .expireAfter(Expiry.<Object, Entry>writing((key, entry) -> Duration.ofNanos(entry.keptFor())));
        } else if (settings.policy().ttl() != null) {
            builder.ticker(() -> swept).expireAfterWrite(Duration.ofNanos(lifetime.kept()));
        }
        return builder.build();
    }
}
