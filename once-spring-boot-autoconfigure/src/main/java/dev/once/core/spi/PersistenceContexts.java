package dev.once.core.spi;

import dev.once.core.label.FlushClock;
import dev.once.core.support.Warnings;

/** The sessions of a mapping library on this thread. A body may read what they hold in place of the database. */
public interface PersistenceContexts {

    PersistenceContexts NONE = new PersistenceContexts() {};

    /**
     * What a body that starts now would find, beyond any transaction.
     *
     * @param since the time of the flush clock from which the entities may date
     * @param clean whether none of them has an edit that may never be saved
     */
    record Held(long since, boolean clean) {

        public static final Held NOTHING = new Held(FlushClock.NEVER, true);

        public Held and(Held other) {
            return NOTHING.equals(other) ? this : new Held(Math.min(since, other.since), clean && other.clean);
        }
    }

    /** Looks at this thread's persistence contexts, which is done on a miss only. */
    default Held inspect(Warnings warnings) {
        return Held.NOTHING;
    }

    /** Makes the current run depend on what a session holds if its body uses that session, until the returned action is run. */
    default Runnable watch() {
        return VaryByResolver.NOTHING;
    }

    /** Whether this thread's transaction has writes that the database has not been sent, and that Once has therefore not seen. */
    default boolean hasUnsentWrites() {
        return false;
    }

    /** The action that ends two watches, the later one first. */
    static Runnable undoBoth(Runnable earlier, Runnable later) {
        return later == VaryByResolver.NOTHING
                ? earlier
                : () -> {
                    later.run();
                    earlier.run();
                };
    }

    /** These and those of another library. */
    default PersistenceContexts and(PersistenceContexts other) {
        PersistenceContexts first = this;
        return new PersistenceContexts() {
            @Override
            public Held inspect(Warnings warnings) {
                return first.inspect(warnings).and(other.inspect(warnings));
            }

            @Override
            public Runnable watch() {
                Runnable earlier = first.watch();
                try {
                    return undoBoth(earlier, other.watch());
                } catch (RuntimeException | Error e) {
                    earlier.run();
                    throw e;
                }
            }

            @Override
            public boolean hasUnsentWrites() {
                return first.hasUnsentWrites() || other.hasUnsentWrites();
            }
        };
    }
}
