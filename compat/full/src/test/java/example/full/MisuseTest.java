package example.full;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.once.Once;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@Tag("own-context")
@ExtendWith(OutputCaptureExtension.class)
class MisuseTest {

    static class Faulty {

        @Once(ttl = "600")
        public String bareNumber() {
            return "";
        }

        @Once(key = "#nothing")
        public String unknownParameter(String sku) {
            return sku;
        }
    }

    @Test
    void allFaultsAreInOneReport(CapturedOutput output) {
        SpringApplication application = new SpringApplication(FullApplication.class, Faulty.class);

        assertThatThrownBy(() -> application.run("--once.cluster.enabled=false").close())
                .isInstanceOf(RuntimeException.class);

        assertThat(output.getAll().split("APPLICATION FAILED TO START"))
                .hasSize(2)
                .satisfies(parts ->
                        assertThat(parts[1]).contains("bareNumber", "\"600\"", "unknownParameter", "#nothing"));
    }
}
