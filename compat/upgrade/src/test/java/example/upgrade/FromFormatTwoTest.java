package example.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import example.support.Release;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class FromFormatTwoTest extends RollingUpgradeTest {

    FromFormatTwoTest() {
        super(Release.BF9C1A9, 2);
    }

    @Test
    void keyFlushStaysExactInBothDirections() {
        UnaryOperator<String> today = startNew("new");

        takesOnlyItsKey(old, today);
        takesOnlyItsKey(today, old);
    }

    private static void takesOnlyItsKey(UnaryOperator<String> from, UnaryOperator<String> to) {
        settle(from, to);
        String spared = to.apply("local B");
        String flushed = to.apply("local A");

        from.apply("write A");

        eventually(() -> !to.apply("local A").equals(flushed));
        assertThat(to.apply("local B")).isEqualTo(spared);
    }
}
