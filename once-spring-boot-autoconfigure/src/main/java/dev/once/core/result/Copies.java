package dev.once.core.result;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.once.OnceException;
import java.util.Collections;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/**
 * The copies of one method's results. A run puts a <em>master</em> in its result's place: a copy that neither the body
 * nor any caller holds. Stores, waiters and stale answers pass it on like any value, and the method's outermost advice
 * swaps it for a copy. So no way to an answer needs to know of copies, and a call that was not memoized keeps its own.
 */
public final class Copies {

    private final Supplier<Copier> copier;
    private final Copying when;

    /** Weak, and by identity. */
    private final Set<Object> masters = Collections.newSetFromMap(Caffeine.newBuilder()
            .weakKeys()
            .executor(Runnable::run)
            .<Object, Boolean>build()
            .asMap());

    private volatile boolean hasMasters;

    public Copies(Supplier<Copier> copier, Copying when) {
        this.copier = copier;
        this.when = when;
    }

    public Copying when() {
        return when;
    }

    boolean isMaster(Object value) {
        return hasMasters && masters.contains(value);
    }

    @SuppressWarnings("ReferenceEquality")
    Copier.Checked newMaster(Object result) {
        Copier.Checked master = copier.get().checkedCopy(result);
        if (master.copy() != result) {
            hasMasters = true;
            masters.add(master.copy());
        }
        return master;
    }

    /**
     * What a caller gets for an answer.
     *
     * @param exception makes the failure from a problem and its fix
     */
    public Object forCaller(Object answer, BiFunction<String, String, OnceException> exception) {
        try {
            return isMaster(answer) ? copier.get().copy(answer) : answer;
        } catch (UncopyableException e) {
            throw exception.apply(
                    "can no longer copy its stored result: " + e.getMessage(), "Flush it, and return plain data");
        }
    }
}
