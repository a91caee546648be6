package example.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** A released jar, named for its commit. */
public enum Release {
    D7A2A80,
    BF9C1A9;

    public String jar() {
        String folder = System.getProperty("releases");
        assertThat(folder).as("-Dreleases, which compat/run sets").isNotBlank();
        Path jar = Path.of(folder, name().toLowerCase(Locale.ROOT) + ".jar");
        assertThat(jar).isRegularFile();
        return jar.toString();
    }

    /** The application's class path, with this jar in place of today's. */
    public List<String> classPath() {
        String today = Jvm.jar("once-spring-boot-autoconfigure");
        return Jvm.classPath().stream()
                .map(entry -> entry.equals(today) ? jar() : entry)
                .toList();
    }
}
