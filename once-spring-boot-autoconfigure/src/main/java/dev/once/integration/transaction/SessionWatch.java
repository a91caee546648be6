package dev.once.integration.transaction;

import dev.once.core.dependency.Dependencies;
import dev.once.core.spi.PersistenceContexts;
import dev.once.core.spi.VaryByResolver;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Tells a run when its body asks for a session that may answer from memory with rows which the run has no labels for. The session
 * held those before the run began, or was filled by an inner run that ignores more tables than this one does.
 *
 * @param <T> the class in which Spring holds one library's sessions
 */
public final class SessionWatch<T> {

    private static final ThreadLocal<@Nullable SessionWatch<?>> INNERMOST = new ThreadLocal<>();
    private static final StackWalker WALKER = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    private final Dependencies run;
    private final Class<T> type;
    private final Consumer<T> onUse;
    private final @Nullable SessionWatch<?> enclosing;
    private final List<Object> filledBefore = new ArrayList<>(0);
    private final List<Object> filledInside = new ArrayList<>(0);

    /** How many runs that ignore more than this one are on the stack inside it. */
    private int ignoringRuns;

    private SessionWatch(Dependencies run, Class<T> type, Consumer<T> onUse, @Nullable SessionWatch<?> enclosing) {
        this.run = run;
        this.type = type;
        this.onUse = onUse;
        this.enclosing = enclosing;
    }

    /**
     * Watches for the current run, until the returned action is run.
     *
     * @param holdsRows whether a session that is bound now may hold any
     * @param onUse makes the current run depend on all that a session holds
     */
    public static <T> Runnable begin(Class<T> type, Predicate<T> holdsRows, Consumer<T> onUse) {
        Dependencies run = Objects.requireNonNull(Dependencies.current());
        SessionWatch<?> enclosing = INNERMOST.get();
        Runnable stop = run.follows()
                ? new SessionWatch<>(run, type, onUse, enclosing).start(holdsRows)
                : VaryByResolver.NOTHING;
        if (run.follows() && ignoredBy(run).isEmpty()) {
            return stop;
        }
        for (SessionWatch<?> each = enclosing; each != null; each = each.enclosing) {
            if (!run.follows() || !ignoredBy(each.run).containsAll(ignoredBy(run))) {
                SessionWatch<?> outer = each;
                outer.ignoringRuns++;
                stop = PersistenceContexts.undoBoth(stop, () -> outer.ignoringRuns--);
            }
        }
        return stop;
    }

    private static List<String> ignoredBy(Dependencies run) {
        return run.overload().policy().ignoreTables();
    }

    private Runnable start(Predicate<T> holdsRows) {
        for (Object resource :
                TransactionSynchronizationManager.getResourceMap().values()) {
            if (type.isInstance(resource) && holdsRows.test(type.cast(resource))) {
                filledBefore.add(resource);
            }
        }
        Runnable stop = BoundResources.watch(this::asked);
        INNERMOST.set(this);
        return () -> {
            INNERMOST.set(enclosing);
            stop.run();
        };
    }

    private void asked(Object resource) {
        if (!type.isInstance(resource)) {
            return;
        }
        boolean due = filledBefore.contains(resource)
                || (filledInside.contains(resource) && run.equals(Dependencies.current()));
        if (due && !isAskedByTransactionManager()) {
            filledBefore.remove(resource);
            filledInside.remove(resource);
            // The run that asks may be one inside this one.
            Dependencies current = Dependencies.makeCurrent(run);
            try {
                onUse.accept(type.cast(resource));
            } finally {
                Dependencies.makeCurrent(current);
            }
        }
        if (ignoringRuns > 0 && !filledInside.contains(resource)) {
            filledInside.add(resource);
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
