package example.runs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import example.support.Apps;
import example.support.Body;
import example.support.OnceTicker;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tag;
import org.springframework.beans.factory.annotation.Autowired;

/** Random sequences of operations through a real proxy agree with a map and a clock. */
@Tag("model")
class ModelTest {

    enum Action {
        CALL,
        FAILING_CALL,
        FORGET,
        FLUSH,
        TOGGLE,
        WAIT
    }

    record Step(Action action, int argument) {}

    record Stored(int value, long minute) {}

    static class Rates {

        @Autowired
        Body body;

        volatile boolean down;

        @Once(ttl = "3m", staleOnError = "2m")
        public int rate(int key) {
            if (down) {
                throw new IllegalStateException();
            }
            return body.run();
        }

        public void setDown(boolean down) {
            this.down = down;
        }
    }

    /** What the manual promises, as simply as it can be said. */
    static final class Model {

        final Map<Integer, Stored> entries = new HashMap<>();
        final Set<Integer> resting = new HashSet<>();
        boolean enabled = true;
        long minute;
        int runs;

        Integer call(int key, boolean down) {
            Stored stored = enabled ? entries.get(key) : null;
            if (stored != null && (minute - stored.minute() < 3 || down || resting.contains(key))) {
                if (minute - stored.minute() >= 3) {
                    resting.add(key);
                }
                return stored.value();
            }
            if (down) {
                return null;
            }
            runs++;
            if (enabled) {
                entries.put(key, new Stored(runs, minute));
                resting.remove(key);
            }
            return runs;
        }

        void waitAMinute() {
            minute++;
            resting.clear();
            entries.values().removeIf(stored -> minute - stored.minute() >= 5);
        }
    }

    @Provide
    Arbitrary<List<Step>> steps() {
        Arbitrary<Action> actions = Arbitraries.of(List.of(Action.CALL, Action.FAILING_CALL, Action.WAIT))
                .flatMap(common -> Arbitraries.oneOf(Arbitraries.just(common), Arbitraries.of(Action.class)));
        return Combinators.combine(actions, Arbitraries.integers().between(0, 2))
                .as(Step::new)
                .list()
                .ofMinSize(50)
                .ofMaxSize(150);
    }

    @Property(seed = "1", tries = 60)
    void operationsAgreeWithTheModel(@ForAll("steps") List<Step> steps) {
        try (var context = Apps.start(Map.of(), Body.class, OnceTicker.class, Rates.class)) {
            Rates rates = context.getBean(Rates.class);
            OnceCache cache = context.getBean(OnceCache.class);
            Model model = new Model();
            cache.flush();
            for (Step step : steps) {
                int key = step.argument();
                switch (step.action()) {
                    case CALL, FAILING_CALL -> {
                        boolean down = step.action() == Action.FAILING_CALL;
                        rates.setDown(down);
                        assertThat(call(rates, key)).isEqualTo(model.call(key, down));
                    }
                    case FORGET ->
                        assertThat(cache.forgetCall(rates, "rate", key))
                                .isEqualTo(model.entries.remove(key) == null ? 0 : 1);
                    case FLUSH -> {
                        assertThat(cache.flush()).isEqualTo(model.entries.size());
                        model.entries.clear();
                    }
                    case TOGGLE -> {
                        model.enabled = key > 0;
                        (model.enabled ? (Runnable) cache::enable : (Runnable) cache::disable).run();
                    }
                    default -> {
                        model.waitAMinute();
                        context.getBean(OnceTicker.class).advance("1m");
                    }
                }
                assertThat(cache.count()).isEqualTo(model.entries.size());
            }
        }
    }

    private static Integer call(Rates rates, int key) {
        try {
            return rates.rate(key);
        } catch (IllegalStateException e) {
            return null;
        }
    }
}
