package dev.once.core.store;

import dev.once.OnceScope;
import dev.once.core.label.ResultInputs;
import dev.once.core.structure.SizeEstimator;
import dev.once.core.support.Types;
import dev.once.core.support.Warnings;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One overload's part in a {@link MemoryBudget}. Until it has joined one, its results weigh nothing. */
final class MemoryAccount implements MemoryHolder {

    /** An entry with its place in the table, and one label with its place in the index. */
    private static final int ENTRY = 104;

    private static final int LABEL = 160;

    private record Terms(MemoryBudget budget, SizeEstimator sizes) {}

    private final boolean outlivesRequests;
    private final Warnings warnings;
    private final Supplier<List<? extends MemoryHolder>> stores;
    private volatile @Nullable Terms terms;

    MemoryAccount(OnceScope scope, Warnings warnings, Supplier<List<? extends MemoryHolder>> stores) {
        this.outlivesRequests = scope != OnceScope.REQUEST && scope != OnceScope.TRANSACTION;
        this.warnings = warnings;
        this.stores = stores;
    }

    /** Joins a budget, or moves to another with the results that it has. */
    synchronized void join(MemoryBudget budget, SizeEstimator sizes) {
        Terms former = terms;
        if (outlivesRequests) {
            terms = new Terms(budget, sizes);
            if (former != null && former.budget() != budget) {
                former.budget().leave(this);
                budget.recount();
            }
            budget.join(this);
        }
    }

    /** The estimate for an entry, or 0 for one that is never evicted for memory. */
    long weigh(Object key, @Nullable Object value, ResultInputs inputs) {
        Terms own = terms;
        if (own == null) {
            return 0;
        }
        long bytes = own.sizes().bytesOf(value);
        // The estimate stops at a resource, so only a result of no size can be one.
        if (bytes == 0 && Types.isResource(value)) {
            return 0;
        }
        return ENTRY + (long) LABEL * inputs.labels().size() + own.sizes().bytesOf(key) + bytes;
    }

    boolean exceedsBudget(Entry entry) {
        Terms own = terms;
        return own != null && entry.bytes > own.budget().limit();
    }

    void warnOfExcess(Entry entry) {
        warnings.once(
                "too large",
                "returned a result of about " + size(entry.bytes) + ", which is more than once.max-memory (" + limit()
                        + "), so it is not cached. Return less, or raise once.max-memory");
    }

    void grew(long bytes) {
        Terms own = terms;
        if (own != null && bytes > 0) {
            own.budget().grew(bytes);
        }
    }

    @Override
    public long bytes() {
        return stores.get().stream().mapToLong(MemoryHolder::bytes).sum();
    }

    @Override
    public long evict(long bytes) {
        warnings.once(
                "memory",
                "is losing results, because all results together have reached once.max-memory (" + limit()
                        + ") and its own are among those that hold most. Give it a lower maxSize or a ttl, "
                        + "return less, or raise once.max-memory");
        return new MemoryShares(stores.get()).evict(bytes);
    }

    private String limit() {
        Terms own = terms;
        return own == null ? "never" : size(own.budget().limit());
    }

    private static String size(long bytes) {
        if (bytes < 10 << 10) {
            return bytes + "B";
        }
        return bytes < 10 << 20 ? (bytes >> 10) + "KB" : (bytes >> 20) + "MB";
    }
}
