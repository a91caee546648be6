package dev.once.core.run;

import dev.once.core.flush.TransactionState;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.ResultStore;
import dev.once.core.structure.EntitySupport;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What checked hits need from their context. */
public interface HitVerifier {

    /**
     * A cached result that differs from a fresh one. A flush that is on its way would explain that.
     *
     * @param store the instance's store, which holds the result itself or in a child
     * @param path the first field that differs
     * @param finding what a fresh run does, as in "differs in price"
     * @param flushed tells whether a flush has reached the result since the call began
     * @param transaction the caller's, which may flush when it ends
     */
    record Suspect(
            MemoizedOverload overload,
            ResultStore store,
            Object key,
            String path,
            String finding,
            Duration age,
            BooleanSupplier flushed,
            @Nullable TransactionState transaction) {}

    EntitySupport entities();

    /** Counts it as different or inconclusive, now or soon. */
    void judge(Suspect suspect);
}
