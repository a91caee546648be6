package example.memory;

import static org.assertj.core.api.Assertions.assertThat;

import example.support.Cases;
import example.support.Jvm;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("fork")
class SmallHeapTest {

    /** Each way is asked for more than the heap holds. {@code -Dflood.calls} asks for more still. */
    @Test
    void applicationKeepsAnsweringWithTheDefaults() throws Exception {
        String printed = Jvm.run(
                List.of("-Xmx256m"),
                Flood.class,
                String.valueOf(Cases.of(100_000)),
                System.getProperty("flood.calls", "700"));

        System.out.println(printed);
        assertThat(printed)
                .contains("answered sessions", "small results kept: 1000")
                .doesNotContain("OutOfMemoryError");
    }

    @Test
    void directBuffersAreEvictedAlthoughTheHeapIsEmpty() throws Exception {
        assertThat(Jvm.run(List.of("-Xmx96m", "-XX:MaxDirectMemorySize=200m"), DirectFlood.class))
                .containsPattern("answered 400 MB, and kept [23]\\d");
    }
}
