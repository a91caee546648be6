package dev.once.core.result;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.once.OnceException;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The copies of one method's results. A run puts a <em>master</em> in its result's place: a copy that neither the body
 * nor any caller holds. Stores, waiters and stale answers pass it on like any value, and the method's outermost advice
 * swaps it for a copy. So no way to an answer needs to know of copies, and a call that was not memoized keeps its own.
 */
public final class Copies {

    private final Supplier<Copier> copier;
    private final Copying when;

    /** Each master, weakly and by identity, with a source of its original for the callers who may have that. */
    private final Map<Object, Supplier<@Nullable Object>> masters = Caffeine.newBuilder()
            .weakKeys()
            .executor(Runnable::run)
            .<Object, Supplier<@Nullable Object>>build()
            .asMap();

    private volatile boolean hasMasters;

    public Copies(Supplier<Copier> copier, Copying when) {
        this.copier = copier;
        this.when = when;
    }

    public Copying when() {
        return when;
    }

    boolean isMaster(Object value) {
        return hasMasters && masters.containsKey(value);
    }

    @SuppressWarnings("ReferenceEquality")
    Copier.Checked newMaster(Object result) {
        Copier.Checked master = copier.get().checkedCopy(result, when != Copying.ALWAYS);
        if (master.copy() != result) {
            hasMasters = true;
            masters.put(master.copy(), () -> null);
        }
        return master;
    }

    /** Gives a master's original, and no copy, to the callers for whom a test holds. */
    void lendOriginal(Object master, Object original, BooleanSupplier test) {
        masters.replace(master, () -> test.getAsBoolean() ? original : null);
    }

    boolean lendsOriginal(Object master) {
        Supplier<@Nullable Object> lender = masters.get(master);
        return lender != null && lender.get() != null;
    }

    /**
     * What a caller gets for an answer.
     *
     * @param exception makes the failure from a problem and its fix
     */
    public Object forCaller(Object answer, BiFunction<String, String, OnceException> exception) {
        Supplier<@Nullable Object> lender = hasMasters ? masters.get(answer) : null;
        if (lender == null) {
            return answer;
        }
        try {
            Object original = lender.get();
            return original != null ? original : copier.get().copy(answer);
        } catch (UncopyableException e) {
            throw exception.apply(
                    "can no longer copy its stored result: " + e.getMessage(), "Flush it, and return plain data");
        }
    }
}
