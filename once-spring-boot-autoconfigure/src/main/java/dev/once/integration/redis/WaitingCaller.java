package dev.once.integration.redis;

import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;

/**
 * An answer that the thread which made it will wait for. That thread runs the steps towards it while it waits, which saves
 * handing each reply to a worker and back. Once there is an answer, a late step runs wherever it comes from.
 */
final class WaitingCaller<T> extends CompletableFuture<T> implements Executor {

    private final Queue<Runnable> steps = new ConcurrentLinkedQueue<>();
    private final Thread caller = Thread.currentThread();

    WaitingCaller() {
        whenComplete((answer, failure) -> {
            wake();
            runSteps();
        });
    }

    @Override
    public void execute(Runnable step) {
        steps.add(step);
        if (isDone()) {
            runSteps();
        } else {
            wake();
        }
    }

    @Override
    public T get() throws InterruptedException, ExecutionException {
        for (runSteps(); !isDone(); runSteps()) {
            LockSupport.park(this);
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
        }
        return super.get();
    }

    private void wake() {
        if (!caller.equals(Thread.currentThread())) {
            LockSupport.unpark(caller);
        }
    }

    private void runSteps() {
        for (Runnable step = steps.poll(); step != null; step = steps.poll()) {
            step.run();
        }
    }
}
