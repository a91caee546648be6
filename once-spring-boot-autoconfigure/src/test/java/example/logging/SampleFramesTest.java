package example.logging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.core.support.StackFrames;
import java.util.List;
import org.junit.jupiter.api.Test;

class SampleFramesTest {

    @Test
    void springsSampleApplicationIsApplicationCodeUnlessItIsIgnored() {
        var clinic = new StackTraceElement("org.springframework.samples.petclinic.Clinic", "find", null, 0);
        Exception failure = new Exception();
        failure.setStackTrace(new StackTraceElement[] {
            new StackTraceElement("org.springframework.jdbc.core.JdbcTemplate", "query", null, 0), clinic
        });
        assertThat(StackFrames.DEFAULT.originOf(failure)).contains(clinic);
        assertThat(new StackFrames(List.of("org.springframework.samples.petclinic")).originOf(failure))
                .isEmpty();
    }
}
