package example.support;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;

/** An executor whose tasks run when the test says so. As a bean it has the name that Once looks for. */
public final class OnceExecutor implements Executor {

    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private volatile boolean full;

    @Override
    public void execute(Runnable task) {
        if (full) {
            throw new RejectedExecutionException();
        }
        tasks.add(task);
    }

    public void setFull(boolean full) {
        this.full = full;
    }

    /** Runs the queued tasks on another thread, and tells how many there were. */
    public int drain() throws Exception {
        return Task.start(() -> {
                    int count = 0;
                    for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
                        task.run();
                        count++;
                    }
                    return count;
                })
                .get();
    }
}
