package example.flush;

import static org.assertj.core.api.Assertions.assertThat;

import example.support.Cases;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.core.io.ClassPathResource;

/** The resource is what {@link KeyFlushCases} printed on release d7a2a80. It is never made anew on a later one. */
@Tag("model")
class ReleasedKeyFlushTest {

    @Test
    void noEntrySurvivesThatTheReleaseRemoved() throws IOException {
        List<String> released = new ClassPathResource("key-flushes-d7a2a80.txt")
                .getContentAsString(StandardCharsets.UTF_8)
                .lines()
                .toList();

        assertThat(released).hasSize(KeyFlushCases.COUNT);
        assertThat(IntStream.range(0, Cases.of(released.size()))
                        .filter(number ->
                                (Integer.parseInt(released.get(number), 16) & ~KeyFlushCases.removed(number)) != 0))
                .isEmpty();
    }
}
