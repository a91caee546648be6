package example.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import example.support.Release;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class FromFormatOneTest extends RollingUpgradeTest {

    FromFormatOneTest() {
        super(Release.D7A2A80, 1);
    }

    @Test
    void keyFlushStaysExactBetweenNewNodesUnlessAnOldOneFlushedToo() {
        UnaryOperator<String> writer = startNew("writer");
        UnaryOperator<String> reader = startNew("reader");
        String spared = reader.apply("local B");
        String flushed = reader.apply("local A");
        String whole = old.apply("local B");

        writer.apply("write A");
        eventually(() -> !reader.apply("local A").equals(flushed)
                && !old.apply("local B").equals(whole));
        assertThat(reader.apply("local B")).isEqualTo(spared);

        old.apply("write B");
        writer.apply("write A");
        eventually(() -> !reader.apply("local B").equals(spared));
    }
}
