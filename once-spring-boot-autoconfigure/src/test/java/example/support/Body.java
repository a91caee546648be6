package example.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** A method body that a test scripts. By default each run gives a new number, from 1. */
public final class Body {

    private final AtomicInteger runs = new AtomicInteger();
    private final Queue<Step> script = new ConcurrentLinkedQueue<>();

    /** What one run does before it returns its number. */
    public interface Step {
        void run() throws Throwable;
    }

    /** Holds one run until the test opens it. */
    public static final class Gate {

        private final CountDownLatch entered = new CountDownLatch(1);
        private final CountDownLatch open = new CountDownLatch(1);
        private volatile Throwable failure;

        public void awaitEntered() throws InterruptedException {
            assertThat(entered.await(30, TimeUnit.SECONDS)).as("the body began").isTrue();
        }

        public void open() {
            open.countDown();
        }

        public void fail(Throwable thrown) {
            failure = thrown;
            open();
        }

        private void pass() throws Throwable {
            entered.countDown();
            open.await();
            if (failure != null) {
                throw failure;
            }
        }
    }

    public int run() {
        int number = runs.incrementAndGet();
        Step step = script.poll();
        if (step != null) {
            try {
                step.run();
            } catch (Throwable failure) {
                throw Body.<RuntimeException>sneak(failure);
            }
        }
        return number;
    }

    public int runs() {
        return runs.get();
    }

    public void next(Step step) {
        script.add(step);
    }

    public void failNext(Throwable failure) {
        next(() -> {
            throw failure;
        });
    }

    public Gate holdNext() {
        Gate gate = new Gate();
        next(gate::pass);
        return gate;
    }

    @SuppressWarnings("unchecked")
    private static <X extends Throwable> X sneak(Throwable failure) throws X {
        throw (X) failure;
    }
}
