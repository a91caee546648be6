package dev.once.integration.transaction;

import dev.once.core.dependency.Dependencies;
import dev.once.core.spi.PersistenceContexts;
import dev.once.core.spi.VaryByResolver;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Tells a run when its body first asks for a session that held rows before the run began. That session may give it those rows
 * from memory, with no SQL. {@link SessionSharers} sees to the rows that are loaded later.
 *
 * @param <T> the class in which Spring holds one library's sessions
 */
public final class SessionWatch<T> {
    private static final StackWalker WALKER = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    private final Dependencies run;
    private final List<T> unused;
    private final Consumer<T> onUse;

    private SessionWatch(Dependencies run, List<T> unused, Consumer<T> onUse) {
        this.run = run;
        this.unused = unused;
        this.onUse = onUse;
    }

    /**
     * Watches for the current run, until the returned action is run.
     *
     * @param holdsRows whether a session that is bound now may hold any
     * @param onUse makes the current run depend on all that a session holds
     */
    public static <T> Runnable begin(Class<T> type, Predicate<T> holdsRows, Consumer<T> onUse) {
        Dependencies run = Objects.requireNonNull(Dependencies.current());
        List<T> filled = new ArrayList<>(0);
        for (Object resource :
                TransactionSynchronizationManager.getResourceMap().values()) {
            if (type.isInstance(resource) && run.follows() && holdsRows.test(type.cast(resource))) {
                filled.add(type.cast(resource));
            }
        }
        Runnable stop = filled.isEmpty()
                ? VaryByResolver.NOTHING
                : BoundResources.watch(new SessionWatch<>(run, filled, onUse)::asked);
        return PersistenceContexts.undoBoth(stop, SessionSharers.enter(run));
    }

    private void asked(Object resource) {
        int place = unused.indexOf(resource);
        if (place >= 0 && !isAskedByTransactionManager()) {
            // The run that asks may be one inside this one.
            Dependencies current = Dependencies.makeCurrent(run);
            try {
                onUse.accept(unused.remove(place));
            } finally {
                Dependencies.makeCurrent(current);
            }
        }
    }

    /** A transaction manager only looks whether a transaction is open, which is no use of the session. */
    private static boolean isAskedByTransactionManager() {
        return WALKER.walk(frames -> frames.map(StackWalker.StackFrame::getDeclaringClass)
                .dropWhile(type -> type != TransactionSynchronizationManager.class)
                .dropWhile(type -> type == TransactionSynchronizationManager.class)
                .findFirst()
                .filter(PlatformTransactionManager.class::isAssignableFrom)
                .isPresent());
    }
}
