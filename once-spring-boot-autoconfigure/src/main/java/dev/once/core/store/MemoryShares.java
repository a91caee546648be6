package dev.once.core.store;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;

/** What several holders hold at one moment. It takes bytes from those that hold most, and leaves the others alone. */
final class MemoryShares {

    private record Share(MemoryHolder holder, long bytes) {}

    private final List<Share> shares;

    MemoryShares(Collection<? extends MemoryHolder> holders) {
        this.shares = holders.stream()
                .map(holder -> new Share(holder, holder.bytes()))
                .filter(share -> share.bytes() > 0)
                .toList();
    }

    long total() {
        return shares.stream().mapToLong(Share::bytes).sum();
    }

    /** Cuts the largest down to a common level, largest first, until so many bytes have gone. Tells how many did. */
    long evict(long wanted) {
        List<Share> sorted = shares.stream()
                .sorted(Comparator.comparingLong(Share::bytes).reversed())
                .toList();
        long level = 0;
        long sum = 0;
        for (int i = 0; i < sorted.size() && sorted.get(i).bytes() > level; i++) {
            sum += sorted.get(i).bytes();
            level = Math.max(0, (sum - wanted) / (i + 1));
        }
        long freed = 0;
        for (int i = 0; i < sorted.size() && freed < wanted && sorted.get(i).bytes() > level; i++) {
            freed += sorted.get(i).holder().evict(Math.min(sorted.get(i).bytes() - level, wanted - freed));
        }
        return freed;
    }
}
