package dev.once.integration.transaction;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.once.core.flush.TransactionStart;
import dev.once.core.label.FlushClock;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.reactive.TransactionContext;

/**
 * Hears reactive transactions begin and end. Spring does not tell a listener which subscriber one belongs to, so a
 * transaction is taken to be as old as the oldest open one that looks like it. That errs towards sharing less.
 */
final class OpenReactiveTransactions {

    private record Open(Object manager, String name, boolean readOnly, long began, Queue<Runnable> atEnd) {}

    /** Weakly, since a transaction that is cancelled while it begins never reports its end. */
    private final Map<TransactionExecution, Open> open = Caffeine.newBuilder()
            .weakKeys()
            .executor(Runnable::run)
            .<TransactionExecution, Open>build()
            .asMap();

    private final Runnable onSavepointRollback;

    OpenReactiveTransactions(Runnable onSavepointRollback) {
        this.onSavepointRollback = onSavepointRollback;
    }

    TransactionExecutionListener listenerFor(Object manager) {
        return new TransactionExecutionListener() {
            @Override
            public void afterBegin(TransactionExecution execution, @Nullable Throwable failure) {
                // A database takes its snapshot at the first query, which is still to come.
                if (failure == null && !execution.isNested()) {
                    open.put(
                            execution,
                            new Open(
                                    manager,
                                    execution.getTransactionName(),
                                    execution.isReadOnly(),
                                    FlushClock.now(),
                                    new ConcurrentLinkedQueue<>()));
                }
            }

            @Override
            public void afterCommit(TransactionExecution execution, @Nullable Throwable failure) {
                ended(execution);
            }

            @Override
            public void afterRollback(TransactionExecution execution, @Nullable Throwable failure) {
                if (execution.isNested()) {
                    onSavepointRollback.run();
                }
                ended(execution);
            }
        };
    }

    private void ended(TransactionExecution execution) {
        Open over = open.remove(execution);
        if (over != null) {
            over.atEnd().forEach(Runnable::run);
        }
    }

    /** The start of a context's transaction. One whose manager is no bean counts as beginning now. */
    TransactionStart startOf(TransactionContext context) {
        List<Open> all = List.copyOf(open.values());
        if (context.getResources().size() > 1
                && all.stream().map(Open::manager).distinct().count() > 1) {
            // A manager suspends its own earlier transaction, connection and all, but not another manager's.
            List<Open> writers = all.stream().filter(each -> !each.readOnly()).toList();
            return new TransactionStart(
                    oldest(all.stream()),
                    writers.isEmpty()
                            ? null
                            : task -> writers.forEach(each -> each.atEnd().add(task)));
        }
        String name = Objects.requireNonNullElse(context.getCurrentTransactionName(), "");
        boolean readOnly = context.isCurrentTransactionReadOnly();
        return new TransactionStart(
                oldest(all.stream()
                        .filter(each ->
                                each.readOnly() == readOnly && each.name().equals(name))),
                null);
    }

    private static long oldest(Stream<Open> candidates) {
        return candidates.mapToLong(Open::began).min().orElseGet(FlushClock::now);
    }
}
