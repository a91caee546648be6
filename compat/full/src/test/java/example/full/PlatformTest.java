package example.full;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringBootVersion;
import org.springframework.context.annotation.AnnotationConfigUtils;
import org.springframework.util.ClassUtils;

/** A run must be on what it claims to be on. */
class PlatformTest {

    @Test
    void bootAndJdkAreThoseAskedFor() {
        assertThat(SpringBootVersion.getVersion()).isEqualTo(System.getProperty("boot.version"));
        assertThat(Runtime.version().feature()).isGreaterThanOrEqualTo(Integer.getInteger("expected.jdk", 17));
    }

    @Test
    void onlyTheJacksonOfThisBootIsPresent() {
        boolean boot3 = SpringBootVersion.getVersion().startsWith("3.");
        assertThat(ClassUtils.isPresent("com.fasterxml.jackson.databind.ObjectMapper", null))
                .isEqualTo(boot3);
        assertThat(ClassUtils.isPresent("tools.jackson.databind.ObjectMapper", null))
                .isEqualTo(!boot3);
    }

    @Test
    void configurationClassesAreParsedUnlessCodeWasGenerated() {
        assertThat(Node.SHARED
                        .context()
                        .containsBean(AnnotationConfigUtils.CONFIGURATION_ANNOTATION_PROCESSOR_BEAN_NAME))
                .isNotEqualTo(Boolean.getBoolean("expected.aot"));
    }
}
