package dev.once.integration.jdbc;

import dev.once.core.dependency.Dependencies;
import dev.once.core.dependency.Restriction;
import dev.once.core.label.FlushClock;
import dev.once.core.spi.DatabaseTables;
import dev.once.core.spi.PersistenceContexts;
import dev.once.integration.transaction.SessionWatch;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.ibatis.session.ExecutorType;
import org.mybatis.spring.SqlSessionHolder;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** A MyBatis session lasts as long as its transaction, and answers a repeated query from memory. A run that uses one depends on all that it may hold. */
public final class MyBatisSessions implements PersistenceContexts {

    private final Supplier<DatabaseTables> database;

    public MyBatisSessions(Supplier<DatabaseTables> database) {
        this.database = database;
    }

    @Override
    public Runnable watch() {
        return SessionWatch.begin(SqlSessionHolder.class, holder -> true, this::used);
    }

    private void used(SqlSessionHolder holder) {
        Dependencies run = Objects.requireNonNull(Dependencies.current());
        long firstRead = database.get().readAllThrough(holder.getSqlSession().getConnection());
        // A transaction's own rules cover what it read earlier. Under propagation SUPPORTS a session has none.
        if (!TransactionSynchronizationManager.isActualTransactionActive()
                && run.inputs().flushedAt(firstRead) != FlushClock.NEVER) {
            run.restrict(Restriction.NOT_REPEATABLE);
        }
    }

    /** A batch session keeps its writes until its next query, and does not tell whether it has any. */
    @Override
    public boolean hasUnsentWrites() {
        return TransactionSynchronizationManager.getResourceMap().values().stream()
                .anyMatch(resource ->
                        resource instanceof SqlSessionHolder holder && holder.getExecutorType() == ExecutorType.BATCH);
    }
}
