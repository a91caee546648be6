package dev.once.integration.transaction;

import dev.once.core.dependency.Dependencies;
import dev.once.core.label.Label;
import dev.once.core.label.Tables;
import dev.once.core.spi.VaryByResolver;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.ResourceHolder;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Makes a run depend on the rows that a session may give it from memory, with no SQL. Such rows come from two places.
 *
 * <ul>
 *   <li>The session held them before the run began. When the body first asks for that session, the run depends on all it holds.
 *   <li>Work inside the run loaded them, and passes no labels up: an inner run that follows less, or a key contributor. The run
 *       then depends on what that work read, whether or not it looks at those rows.
 * </ul>
 *
 * @param <T> the class in which Spring holds one library's sessions
 */
public final class SessionWatch<T> {
    private static final ThreadLocal<@Nullable SessionWatch<?>> INNERMOST = new ThreadLocal<>();
    private static final StackWalker WALKER = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    private final Dependencies run = Objects.requireNonNull(Dependencies.current());
    private final @Nullable SessionWatch<?> enclosing = INNERMOST.get();
    private final Class<T> type;
    private final Consumer<T> onUse;
    private final List<T> filledBefore = new ArrayList<>(0);

    /** Whether a session that this run fills can outlast its body, as the session of a surrounding transaction or request does. */
    private final boolean sharesSessions;

    private SessionWatch(Class<T> type, Consumer<T> onUse) {
        this.type = type;
        this.onUse = onUse;
        this.sharesSessions = enclosing != null
                && (TransactionSynchronizationManager.isSynchronizationActive()
                        || TransactionSynchronizationManager.getResourceMap().values().stream()
                                .anyMatch(ResourceHolder.class::isInstance));
    }

    /**
     * Watches for the current run, until the returned action is run.
     *
     * @param holdsRows whether a session that is bound now may hold any
     * @param onUse makes the current run depend on all that a session holds
     */
    public static <T> Runnable begin(Class<T> type, Predicate<T> holdsRows, Consumer<T> onUse) {
        SessionWatch<T> watch = new SessionWatch<>(type, onUse);
        if (watch.run.follows()) {
            watch.bound().stream().filter(holdsRows).forEach(watch.filledBefore::add);
        }
        Runnable stop = watch.filledBefore.isEmpty() ? VaryByResolver.NOTHING : BoundResources.watch(watch::asked);
        INNERMOST.set(watch);
        return () -> {
            INNERMOST.set(watch.enclosing);
            stop.run();
            watch.passUpIfDropped();
        };
    }

    /** The runs on this thread that will get no label for what is being read now, and that may find those rows in a session. */
    public static List<Dependencies> uninformedRuns() {
        SessionWatch<?> inner = INNERMOST.get();
        SessionWatch<?> outer = inner;
        if (inner != null && inner.run.equals(Dependencies.current())) {
            for (outer = inner.enclosing; outer != null && inner.passesAllTo(outer); outer = outer.enclosing) {
                inner = outer;
            }
            outer = inner.sharesSessions ? outer : null;
        }
        return outer == null ? List.of() : outer.runsWithSessions();
    }

    private boolean passesAllTo(SessionWatch<?> outer) {
        return run.equals(outer.run) || (run.follows() && outer.ignored().containsAll(ignored()));
    }

    private List<String> ignored() {
        return run.overload().policy().ignoreTables();
    }

    /** This watch's run and those around it, as far as a session of their library is bound. */
    private List<Dependencies> runsWithSessions() {
        return Stream.<SessionWatch<?>>iterate(this, Objects::nonNull, each -> each.enclosing)
                .filter(each -> !each.bound().isEmpty())
                .map(each -> each.run)
                .toList();
    }

    /** A run whose result is a resource drops its labels, and that shows only after its body. */
    private void passUpIfDropped() {
        if (sharesSessions && enclosing != null && run.follows()) {
            List<Label> read = run.inputs().labels();
            run.whenSettled(() -> {
                if (!run.follows()) {
                    enclosing
                            .runsWithSessions()
                            .forEach(outer -> read.stream()
                                    .filter(label -> Tables.of(label.group()) != null)
                                    .forEach(outer::follow));
                }
            });
        }
    }

    private List<T> bound() {
        Map<Object, Object> resources = TransactionSynchronizationManager.getResourceMap();
        return resources.isEmpty()
                ? List.of()
                : resources.values().stream()
                        .filter(type::isInstance)
                        .map(type::cast)
                        .toList();
    }

    private void asked(Object resource) {
        if (filledBefore.contains(resource) && !isAskedByTransactionManager()) {
            filledBefore.remove(resource);
            // The run that asks may be one inside this one.
            Dependencies current = Dependencies.makeCurrent(run);
            try {
                onUse.accept(type.cast(resource));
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
