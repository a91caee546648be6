package dev.once.core.store;

import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** An entry that ages. It also keeps the back-off after failed runs, so a flush ends that too. */
public final class TimedEntry extends Entry {

    private static final long FIRST_PAUSE = TimeUnit.SECONDS.toNanos(1);
    private static final long LONGEST_PAUSE = TimeUnit.MINUTES.toNanos(1);

    /** No new try before {@code until}. Only a pause after a failure that stale answers may mask is {@code resting}. */
    private record Pause(long until, long next, boolean resting) {}

    private final Lifetime lifetime;
    private final long born;
    private volatile @Nullable Pause pause;

    TimedEntry(Object key, @Nullable Object value, Lifetime lifetime, long born) {
        super(key, value);
        this.lifetime = lifetime;
        this.born = born;
    }

    long born() {
        return born;
    }

    public long elapsed() {
        return lifetime.ticker().read() - born;
    }

    @Override
    public long remaining() {
        return lifetime.alive() >= Policy.NEVER ? Policy.NEVER : lifetime.alive() - elapsed();
    }

    @Override
    public long freshFor() {
        return lifetime.isEndless() ? Policy.NEVER : lifetime.fresh() - elapsed();
    }

    @Override
    public long usableFor() {
        return lifetime.end() >= Policy.NEVER ? Policy.NEVER : lifetime.end() - elapsed();
    }

    @Override
    long keptFor() {
        return Math.max(0, lifetime.kept() - elapsed());
    }

    @Override
    boolean isFresh() {
        return lifetime.isEndless() || elapsed() < lifetime.fresh();
    }

    @Override
    public boolean isExpired() {
        return elapsed() >= lifetime.alive();
    }

    @Override
    public Age age() {
        long elapsed = elapsed();
        Pause current = pause;
        if (elapsed < lifetime.alive()) {
            return elapsed < lifetime.fresh() || (current != null && elapsed < current.until()) ? Age.FRESH : Age.DUE;
        }
        if (elapsed >= lifetime.kept()) {
            return Age.DEAD;
        }
        return current != null && current.resting() && elapsed < current.until() ? Age.RESTING : Age.STALE;
    }

    /** Picks the one caller that starts a refresh. Another is picked if that has not ended within {@code patience}. */
    public synchronized boolean startRefresh(long patience) {
        if (age() != Age.DUE) {
            return false;
        }
        pause = new Pause(elapsed() + patience, nextPause(), false);
        return true;
    }

    /** Delays the next try, twice as long as last time. */
    public synchronized void backOff(boolean resting) {
        long length = nextPause();
        pause = new Pause(elapsed() + length, Math.min(2 * length, LONGEST_PAUSE), resting);
    }

    private long nextPause() {
        Pause current = pause;
        return current == null ? FIRST_PAUSE : current.next();
    }
}
