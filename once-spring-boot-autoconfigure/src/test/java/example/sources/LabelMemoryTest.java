package example.sources;

import static org.assertj.core.api.Assertions.assertThat;

import example.support.Jvm;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("fork")
class LabelMemoryTest {
    /** A leak of the smallest object per tag would be 16 MB. */
    @Test
    void millionTagsLeaveNoGrowthInASmallHeap() throws Exception {
        String printed = Jvm.run(
                List.of("-Xmx128m", "-XX:TieredStopAtLevel=4", "-XX:+UseSerialGC", "-XX:MarkSweepDeadRatio=0"),
                ManyTags.class);
        assertThat(Long.parseLong(printed.replaceAll("(?s).*grew by (-?\\d+) bytes.*", "$1")))
                .isLessThan(500_000);
    }
}
