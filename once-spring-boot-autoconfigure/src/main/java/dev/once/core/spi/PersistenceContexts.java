package dev.once.core.spi;

import dev.once.core.label.FlushClock;
import dev.once.core.support.Warnings;

/** Finds the entities that a thread holds beyond any transaction. A body reads those in place of the database. */
@FunctionalInterface
public interface PersistenceContexts {

    PersistenceContexts NONE = warnings -> Held.NOTHING;

    /**
     * What a body that starts now would find.
     *
     * @param since the time of the flush clock from which the entities may date
     * @param clean whether none of them has an edit that may never be saved
     */
    record Held(long since, boolean clean) {

        public static final Held NOTHING = new Held(FlushClock.NEVER, true);
    }

    /** Looks at this thread's persistence contexts, which is done on a miss only. */
    Held inspect(Warnings warnings);
}
