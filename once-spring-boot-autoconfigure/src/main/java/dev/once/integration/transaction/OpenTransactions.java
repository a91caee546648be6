package dev.once.integration.transaction;

import dev.once.core.flush.TransactionStart;
import dev.once.core.label.FlushClock;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;

/** Hears transactions begin. Spring's thread-bound state shows neither when one began nor whether another surrounds it. */
final class OpenTransactions {

    private record Open(Object manager, TransactionExecution execution, long began, List<Runnable> atEnd) {}

    /** The outermost first. */
    private final ThreadLocal<List<Open>> open = ThreadLocal.withInitial(ArrayList::new);

    TransactionExecutionListener listenerFor(Object manager) {
        return new TransactionExecutionListener() {
            @Override
            public void afterBegin(TransactionExecution execution, @Nullable Throwable failure) {
                // A database takes its snapshot at the first query, which is still to come.
                if (failure == null && !execution.isNested()) {
                    open.get().add(new Open(manager, execution, FlushClock.now(), new ArrayList<>(0)));
                }
            }

            @Override
            public void afterCommit(TransactionExecution execution, @Nullable Throwable failure) {
                ended(execution);
            }

            @Override
            public void afterRollback(TransactionExecution execution, @Nullable Throwable failure) {
                ended(execution);
            }
        };
    }

    private void ended(TransactionExecution execution) {
        List<Open> all = open.get();
        List<Open> over = all.stream()
                .filter(each ->
                        each.execution() == execution || each.execution().isCompleted())
                .toList();
        all.removeAll(over);
        over.forEach(each -> each.atEnd().forEach(Runnable::run));
    }

    /** Whether one of this thread's transactions can only roll back. */
    boolean isRollbackOnly() {
        return open.get().stream().map(Open::execution).anyMatch(each -> !each.isCompleted() && each.isRollbackOnly());
    }

    /** The start of this thread's innermost transaction. One whose manager is no bean counts as beginning now. */
    TransactionStart innermost() {
        List<Open> all = open.get().stream()
                .filter(each -> !each.execution().isCompleted())
                .toList();
        if (all.isEmpty()) {
            return new TransactionStart(FlushClock.now(), null);
        }
        // A manager suspends its own earlier transaction, connection and all, but not another manager's.
        Map<Object, Open> active = new LinkedHashMap<>();
        all.forEach(each -> active.put(each.manager(), each));
        Open own = all.get(all.size() - 1);
        Open writer = active.values().stream()
                .filter(each ->
                        each.manager() != own.manager() && !each.execution().isReadOnly())
                .findFirst()
                .orElse(null);
        return new TransactionStart(
                active.values().stream().mapToLong(Open::began).min().orElseThrow(),
                writer == null ? null : writer.atEnd()::add);
    }
}
