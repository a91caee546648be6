package example.logging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceScope;
import example.support.Apps;
import example.support.Users;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;

@ExtendWith(OutputCaptureExtension.class)
class WarningsTest {

    static class Auditor {
        static String stamp() {
            return Users.current();
        }
    }

    static class Reports {
        @Once
        public String daily() {
            return Auditor.stamp();
        }

        @Once
        public String weekly() {
            return Auditor.stamp();
        }

        @Once(scope = OnceScope.TRANSACTION)
        public int perTransaction() {
            return 1;
        }

        @Once(condition = "false")
        public int never() {
            return 1;
        }

        @Once(varyBy = "principal")
        public int perUser() {
            return 1;
        }
    }

    static class Summaries {
        @Autowired
        Reports reports;

        @Once
        public String summary() {
            return reports.daily();
        }
    }

    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Reports.class, Summaries.class);
    private final Reports reports = context.getBean(Reports.class);

    @AfterEach
    void close() {
        context.close();
    }

    private static void call(int times, Runnable call) {
        IntStream.range(0, times).forEach(i -> call.run());
    }

    @Test
    void learnedValueNamesTheClassThatReadIt(CapturedOutput output) {
        Users.as("ann", reports::daily);
        assertThat(output.getAll()).containsOnlyOnce("It was read by " + Users.class.getName() + ".");
    }

    @Test
    void inheritedValueNamesTheMethodThatHasIt(CapturedOutput output) {
        Users.as("ann", context.getBean(Summaries.class)::summary);
        assertThat(output.getAll().lines().filter(line -> line.contains("summaries.summary depends")))
                .singleElement()
                .asString()
                .contains("It has that from reports.daily.");
    }

    @Test
    void methodsOfOneBeanDrawTheSameWarningOnce(CapturedOutput output) {
        Users.as("ann", () -> reports.daily() + reports.weekly());
        assertThat(output.getAll()).containsOnlyOnce("depends on \"principal\"");
        assertThat(Users.as("bob", reports::weekly)).isEqualTo("bob");
    }

    @Test
    void methodThatOnlyBypassesSaysSoAtItsHundredthCall(CapturedOutput output) {
        call(99, reports::perTransaction);
        assertThat(output.getAll()).doesNotContain("has cached nothing");
        call(200, reports::perTransaction);
        assertThat(output.getAll())
                .containsOnlyOnce("reports.perTransaction has cached nothing")
                .contains("(outside scope)", "use scope INSTANCE");
    }

    @Test
    void bypassesThatTheApplicationAskedForDrawNoWarning(CapturedOutput output) {
        call(200, reports::never);
        context.getBean(OnceCache.class).disable();
        call(200, reports::perTransaction);
        assertThat(output.getAll()).doesNotContain("has cached nothing");
    }

    @Test
    void methodThatHasBeenCachedMayBypassInSilence(CapturedOutput output) {
        Users.as("ann", reports::perUser);
        call(200, reports::perUser);
        assertThat(output.getAll()).doesNotContain("has cached nothing");
    }
}
