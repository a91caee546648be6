package dev.once.core.flush;

import dev.once.core.label.LabelGroup;
import dev.once.core.label.Labelled;
import dev.once.core.label.Tables;
import dev.once.core.store.MethodGroup;
import dev.once.core.support.Log;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Applies flushes together. It clears store after store, and meanwhile a run could copy an old value from one that is not
 * cleared yet. So all its labels count as being flushed until the last store is done.
 */
public final class FlushBatch {
    private final List<FlushRequest> flushes;
    private final List<List<FlushTarget>> reached;

    public FlushBatch(List<FlushRequest> flushes) {
        this.flushes = flushes;
        this.reached = new ArrayList<>(flushes.size());
        for (FlushRequest flush : flushes) {
            reached.add(flush.targets().get());
        }
    }

    /** Has a transaction repeat this when it ends. */
    public void repeatAfter(TransactionState transaction, Consumer<List<FlushRequest>> flusher) {
        for (int i = 0; i < flushes.size(); i++) {
            FlushRequest repeat = flushes.get(i).transactionalPart(reached.get(i));
            if (repeat != null) {
                transaction.flushed(reached.get(i), repeat, flusher);
            }
        }
    }

    /** Clears, and tells how many entries went. The cluster hears first, so no later run fetches an old value from Redis. */
    public long apply(Consumer<ClusterCommand> cluster) {
        return apply(() -> announce(cluster));
    }

    private void announce(Consumer<ClusterCommand> cluster) {
        Set<ClusterCommand> told = null;
        for (FlushRequest flush : flushes) {
            for (ClusterCommand command : flush.commands()) {
                told = told != null ? told : new HashSet<>();
                if (told.add(command)) {
                    cluster.accept(command);
                }
            }
        }
    }

    /** As above. {@code first} runs when the batch is under way, before anything is cleared. */
    public long apply(Runnable first) {
        List<FlushTarget> targets = new ArrayList<>();
        reached.forEach(targets::addAll);
        targets.removeIf(target -> target.labels().isEmpty());
        targets.forEach(target -> target.group().beginFlush(target.labels()));
        try {
            first.run();
            long count = 0;
            for (FlushTarget target : targets) {
                count += clear(target);
            }
            return count;
        } finally {
            targets.forEach(target -> target.group().endFlush(target.labels()));
        }
    }

    private static long clear(FlushTarget target) {
        long gone = target.clear().getAsLong();
        for (Labelled result : target.group().reachedBy(target.labels())) {
            gone += result.flush() ? 1 : 0;
        }
        long count = gone;
        target.methods().forEach(MethodGroup::flushed);
        String table = Log.isDebugEnabled() ? Tables.of(target.group()) : null;
        // Most writes of a table reach no result, and a line for each would drown the rest.
        if (table == null || count > 0) {
            Log.debug(() -> "Flushed " + (table != null ? "the table " + Log.clean(table, 200) : nameOf(target.group()))
                    + ": " + count + (count == 1 ? " entry went" : " entries went"));
        }
        return count;
    }

    private static String nameOf(LabelGroup group) {
        return group.name() + (group.isFamily() ? "*" : "");
    }
}
