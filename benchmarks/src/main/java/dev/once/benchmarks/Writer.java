package dev.once.benchmarks;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Another thread, which does some work in one transaction after another and holds each open for a while. */
final class Writer implements AutoCloseable {
    private final CompletableFuture<Boolean> started = new CompletableFuture<>();
    private final CompletableFuture<Void> ended;
    private volatile boolean closed;

    /** Returns when the first transaction has done its work. */
    Writer(PlatformTransactionManager manager, Duration open, Runnable work) {
        TransactionTemplate transactions = new TransactionTemplate(manager);
        Runnable writing = () -> {
            while (!closed) {
                transactions.executeWithoutResult(status -> {
                    work.run();
                    started.complete(true);
                    hold(open);
                });
            }
        };
        ended = CompletableFuture.runAsync(writing, task -> new Thread(task, "writer").start());
        CompletableFuture.anyOf(started, ended).join();
    }

    private void hold(Duration open) {
        for (long left = open.toMillis(); left > 0 && !closed; left--) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
        }
    }

    @Override
    public void close() {
        closed = true;
        ended.join();
    }
}
