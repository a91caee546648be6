package dev.once.core.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.Policy;
import com.github.benmanes.caffeine.cache.RemovalCause;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The bounded entries of one store. A first entry sits in a field, so a method without arguments and an idle instance
 * cost no map; a second one moves both into Caffeine. Reads take no lock. All else runs under the store's.
 */
final class EntryTable {

    private final StoreSettings settings;
    private volatile @Nullable Entry only;
    private volatile @Nullable Cache<Object, Entry> cache;

    /** The same cache, until it has been half full. No eviction is near before that, so reads need not be recorded. */
    private volatile @Nullable Policy<Object, Entry> unrecorded;

    /** Caffeine's clock. It only frees memory, so it moves on writes: an entry reads the real clock for itself. */
    private volatile long swept;

    private boolean labelled;

    EntryTable(StoreSettings settings) {
        this.settings = settings;
    }

    @Nullable
    Entry get(Object key) {
        Policy<Object, Entry> roomy = unrecorded;
        if (roomy != null) {
            return roomy.getIfPresentQuietly(key);
        }
        Cache<Object, Entry> many = cache;
        if (many != null) {
            return many.getIfPresent(key);
        }
        Entry entry = only;
        return entry != null && Objects.equals(key, entry.key()) ? entry : null;
    }

    void put(Entry entry) {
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
    }

    /** Returns the entry that this one replaces. An entry may be older than this moment, so Caffeine is told its real age. */
    private @Nullable Entry add(Cache<Object, Entry> many, Entry entry) {
        if (entry instanceof TimedEntry timed && !settings.policy().hasLifetimePerResult()) {
            swept = timed.born();
        }
        return many.asMap().put(entry.key(), entry);
    }

    @Nullable
    Entry remove(Object key) {
        Entry entry = take(key);
        if (entry != null) {
            entry.removed();
        }
        return entry;
    }

    /** Removes an entry that lives on in another store. */
    @Nullable
    Entry take(Object key) {
        Cache<Object, Entry> many = cache;
        if (many != null) {
            return many.asMap().remove(key);
        }
        Entry entry = get(key);
        if (entry != null) {
            only = null;
        }
        return entry;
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
        cache = null;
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

    List<Entry> entries() {
        Cache<Object, Entry> many = cache;
        return many == null
                ? Stream.ofNullable(only).toList()
                : List.copyOf(many.asMap().values());
    }

    private void tick() {
        Lifetime lifetime = settings.lifetime();
        if (lifetime.isEndless() && !settings.policy().hasLifetimePerResult()) {
            return;
        }
        swept = lifetime.ticker().read();
        Entry entry = only;
        if (entry != null && entry.age() == Entry.Age.DEAD) {
            only = null;
            entry.removed();
            settings.stats().expired.increment();
        }
    }

    private Cache<Object, Entry> newCache() {
        MethodStats stats = settings.stats();
        // On the caller's thread, so the bound holds without a pool that may be busy or gone.
        Caffeine<Object, Entry> builder = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumSize(settings.policy().maxSize())
                .evictionListener((key, entry, cause) -> {
                    ((Entry) Objects.requireNonNull(entry)).removed();
                    (cause == RemovalCause.SIZE ? stats.evicted : stats.expired).increment();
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
