package example.flush;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

import dev.once.Once;
import dev.once.OnceFlush;
import example.support.Apps;
import example.support.Body;
import example.support.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Autowired;

class NestedFlushTest {

    /** A key that runs an action when a flush compares it with an entry's, which is in the middle of that flush. */
    public static final class Hook {

        Runnable action;

        @Override
        public boolean equals(Object other) {
            fire();
            if (other instanceof Hook hook) {
                hook.fire();
            }
            return other instanceof Hook;
        }

        private void fire() {
            Runnable once = action;
            action = null;
            if (once != null) {
                once.run();
            }
        }

        @Override
        public int hashCode() {
            return 1;
        }
    }

    static class Prices {

        @Autowired
        Body body;

        @Autowired
        ObjectProvider<Prices> self;

        private final Body afterReading = new Body();

        public Body afterReading() {
            return afterReading;
        }

        @Once
        public int gross(Hook hook) {
            int net = self.getObject().net(new Hook());
            afterReading.run();
            return net;
        }

        @Once
        public int net(Hook hook) {
            return body.run();
        }

        @Once
        public void between(Hook hook) {}

        @OnceFlush(method = "gross", key = "new example.flush.NestedFlushTest.Hook()")
        @OnceFlush(method = "between", key = "#hook")
        @OnceFlush(method = "net")
        public void write(Hook hook) {}
    }

    @Test
    void resultCopiedFromAStoreThatTheSameFlushHasYetToClearDoesNotSurviveIt() {
        Apps.with(Body.class, Prices.class).run(context -> {
            Prices prices = context.getBean(Prices.class);
            List<Integer> during = new ArrayList<>();
            prices.gross(new Hook());
            prices.between(new Hook());
            Hook hook = new Hook();
            hook.action = () -> during.add(CompletableFuture.supplyAsync(() -> prices.gross(new Hook()))
                    .join());

            prices.write(hook);

            assertThat(during).containsExactly(1);
            assertThat(Apps.counts(context, "prices", "gross").get(1))
                    .as("gross ran again during the flush")
                    .isEqualTo(2);
            assertThat(prices.gross(new Hook())).isEqualTo(2);
        });
    }

    @Test
    void callAfterTheFlushDoesNotJoinARunThatBeganDuringIt() {
        Apps.with(Body.class, Prices.class).run(context -> {
            Prices prices = context.getBean(Prices.class);
            prices.gross(new Hook());
            prices.between(new Hook());
            Body.Gate gate = prices.afterReading().holdNext();
            List<Task<Integer>> during = new ArrayList<>();
            Hook hook = new Hook();
            hook.action = () -> {
                during.add(Task.start(() -> prices.gross(new Hook())));
                assertThatNoException().isThrownBy(gate::awaitEntered);
            };
            prices.write(hook);

            assertThat(Task.start(() -> prices.gross(new Hook())).get()).isEqualTo(2);
            gate.open();
            assertThat(during.get(0).get()).isEqualTo(1);
        });
    }
}
