package example.runs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import example.support.Apps;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

/** A fork-join thread that waits inside a body runs other tasks of its pool meanwhile. */
class BorrowedStackTest {
    static class Prices {
        @Once(key = "#name")
        public String price(String name, Runnable meanwhile) {
            meanwhile.run();
            return name;
        }

        @Once(key = "#name")
        public Mono<String> later(String name, Supplier<String> body) {
            return Mono.fromSupplier(body);
        }
    }

    @Test
    void otherTaskThatAsksWhileItsMonoIsSubscribedIsNoCycle() {
        Apps.with(Prices.class).run(context -> {
            Prices prices = context.getBean(Prices.class);
            ForkJoinTask<String> other = ForkJoinTask.adapt(
                    () -> prices.later("b", () -> prices.price("a", () -> {})).block());
            ForkJoinPool pool = new ForkJoinPool(1);
            try {
                pool.submit(() -> {
                            other.fork();
                            return prices.price("a", ForkJoinTask::helpQuiesce);
                        })
                        .get();
                assertThat(other.get()).isEqualTo("a");
            } finally {
                pool.shutdownNow();
            }
        });
    }
}
