package dev.once.integration.jdbc;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.once.core.label.TableFamilies;
import dev.once.core.support.Log;
import dev.once.core.support.Warnings;
import dev.once.integration.jdbc.catalog.Catalog;
import dev.once.integration.jdbc.sql.Dialect;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collections;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The catalog of one database, and when to read it again. It is read through the connection of a statement that needs it,
 * just before that statement, so Once takes no connection of its own.
 *
 * <p>A migration makes it stale with every other statement. So reading it is held to a share of the time, and a statement that
 * finds none does without: it depends on every write, or flushes everything.
 */
final class CatalogCache {

    /** Reads the catalog through one connection, or returns {@code null} if that one must not. */
    interface Reader {

        @Nullable
        Catalog read(Dialect dialect, Set<String> temporaryTables) throws SQLException;
    }

    private record Loaded(Catalog catalog, long schemaVersion) {}

    /** Each reading adds so many times its duration to a debt, which passing time pays off. */
    private static final int PAY_OFF = 5;

    /** The debt up to which another reading may begin. A run may have more, since it gains from one and a migration does not. */
    private static final long CREDIT_OF_RUNS = TimeUnit.SECONDS.toNanos(60);

    private static final long CREDIT_OF_OTHERS = TimeUnit.SECONDS.toNanos(5);
    private static final long MINUTE = TimeUnit.MINUTES.toNanos(1);
    private static final int WAIT_SECONDS = 5;
    private static final int MAX_UNKNOWN_NAMES = 100;
    private static final int MAX_TEMPORARY_TABLES = 10_000;

    /** PostgreSQL's states for a transaction that has failed or is none, and for a lock that took too long. */
    private static final Set<String> PASSING_STATES = Set.of("25P01", "25P02", "55P03");

    private final Dialect dialect;
    private final TableFamilies families;
    private final Warnings warnings;
    private final Set<String> temporaryTables = ConcurrentHashMap.newKeySet();
    private final ReentrantLock lock = new ReentrantLock();
    private volatile @Nullable Loaded loaded;

    /** The names that were looked for in vain, within the last minute. */
    private final Set<String> unknown = Collections.newSetFromMap(Caffeine.newBuilder()
            .executor(Runnable::run)
            .expireAfterWrite(Duration.ofNanos(MINUTE))
            .maximumSize(MAX_UNKNOWN_NAMES)
            .<String, Boolean>build()
            .asMap());

    // These are on System.nanoTime(), and guarded by the lock.
    private long paidOff = System.nanoTime();
    private long nextTry = paidOff;
    private long pause;

    CatalogCache(Dialect dialect, TableFamilies families, Warnings warnings) {
        this.dialect = dialect;
        this.families = families;
        this.warnings = warnings;
    }

    Dialect dialect() {
        return dialect;
    }

    Set<String> temporaryTables() {
        return temporaryTables;
    }

    void addTemporaryTables(Set<String> names) {
        if (temporaryTables.size() < MAX_TEMPORARY_TABLES) {
            temporaryTables.addAll(names);
        }
    }

    /** The catalog, unless DDL has come after its reading began. */
    @Nullable
    Catalog current() {
        Loaded known = loaded;
        return known != null && known.schemaVersion() == families.schemaVersion() ? known.catalog() : null;
    }

    /** The names in the last reading, however old. */
    Set<String> names() {
        Loaded known = loaded;
        return known == null ? Set.of() : known.catalog().names();
    }

    /** The current catalog, read now if need be, or {@code null} if there is none to be had. */
    @Nullable
    Catalog get(Reader reader, boolean urgent) {
        Catalog catalog = current();
        if (catalog == null) {
            load(reader, urgent, () -> current() == null);
            catalog = current();
        }
        return catalog;
    }

    /** The catalog, read again unless that was done for these names a short while ago. Another program may have added them. */
    @Nullable
    Catalog lookFor(Set<String> names, Reader reader) {
        if (!unknown.containsAll(names) && load(reader, true, () -> !unknown.containsAll(names))) {
            unknown.addAll(names);
        }
        return current();
    }

    /** The wait is bounded, because the thread that reads may be waiting for a lock of this one's in the database. */
    private boolean load(Reader reader, boolean urgent, BooleanSupplier stillNeeded) {
        try {
            if (!lock.tryLock() && !lock.tryLock(WAIT_SECONDS, TimeUnit.SECONDS)) {
                return false;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
        try {
            long now = System.nanoTime();
            // The lock is held twice if the reading's own statements are watched, behind a wrapper that hides that.
            return lock.getHoldCount() == 1
                    && now - nextTry >= 0
                    && paidOff - now < (urgent ? CREDIT_OF_RUNS : CREDIT_OF_OTHERS)
                    && stillNeeded.getAsBoolean()
                    && read(reader, now);
        } finally {
            lock.unlock();
        }
    }

    private boolean read(Reader reader, long began) {
        long version = families.schemaVersion();
        try {
            Catalog catalog = reader.read(dialect, Set.copyOf(temporaryTables));
            if (catalog != null) {
                loaded = new Loaded(catalog, version);
                pause = 0;
                catalog.gaps().forEach(gap -> warnings.once(gap, gap));
            }
            return catalog != null;
        } catch (SQLException | RuntimeException e) {
            failed(e);
            return false;
        } finally {
            paidOff = began + Math.max(0, paidOff - began) + PAY_OFF * (System.nanoTime() - began);
        }
    }

    /** The message may hold SQL, so only the state is logged. */
    private void failed(Exception failure) {
        String state = failure instanceof SQLException sql ? String.valueOf(sql.getSQLState()) : "none";
        if (!state.startsWith("25")) {
            pause = Math.min(MINUTE, pause * 2 + TimeUnit.SECONDS.toNanos(1));
            nextTry = System.nanoTime() + pause;
        }
        if (!PASSING_STATES.contains(state)) {
            warnings.once(
                    "catalog",
                    "could not read the database's catalog ("
                            + failure.getClass().getName() + ", SQL state "
                            + Log.clean(state, 10)
                            + "). Until it can, every write flushes all results that read the database. "
                            + "Let the database user read the catalog");
        }
    }
}
