package dev.once.integration.transaction;

import dev.once.core.dependency.Dependencies;
import dev.once.core.spi.VaryByResolver;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.ResourceHolder;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * The runs on this thread that may share one Hibernate or MyBatis session. A row that one of them loads stays in the session,
 * where the others can find it with no SQL. So each statement counts for all of them, and not only for the innermost, which may
 * pass no labels up: it can be standalone, ignore a table, or turn out to return a resource.
 */
public final class SessionSharers {
    private record Link(Dependencies run, @Nullable Link outer) {}

    private static final ThreadLocal<@Nullable Link> INNERMOST = new ThreadLocal<>();

    private SessionSharers() {}

    /** Adds a run whose body begins on this thread, until the returned action is run. */
    static Runnable enter(Dependencies run) {
        Link before = INNERMOST.get();
        if (before != null && before.run().equals(run)) {
            return VaryByResolver.NOTHING;
        }
        Dependencies caller = run.surrounding();
        // A caller whose body began on another thread has no link here yet.
        Link outer =
                caller == null || (before != null && before.run().equals(caller)) ? before : new Link(caller, before);
        INNERMOST.set(new Link(run, outer != null && sessionsOutlastBody() ? outer : null));
        return () -> INNERMOST.set(before);
    }

    /** Outside a transaction and open-in-view, each session that a body opens is closed before it ends. */
    private static boolean sessionsOutlastBody() {
        return TransactionSynchronizationManager.isSynchronizationActive()
                || TransactionSynchronizationManager.getResourceMap().values().stream()
                        .anyMatch(ResourceHolder.class::isInstance);
    }

    /** The runs that follow what is read on this thread now. A key contributor works for no run, but fills their session too. */
    public static List<Dependencies> following() {
        Dependencies current = Dependencies.current();
        List<Dependencies> runs = new ArrayList<>(0);
        if (current != null && current.follows()) {
            runs.add(current);
        }
        for (Link each = INNERMOST.get(); each != null; each = each.outer()) {
            if (!each.run().equals(current) && each.run().follows()) {
                runs.add(each.run());
            }
        }
        return runs;
    }
}
