package example.cluster;

import static example.cluster.Fleet.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import example.cluster.Fleet.Node;
import example.support.Fork;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.info.BuildProperties;
import org.springframework.boot.info.GitProperties;
import org.springframework.context.annotation.Bean;

/** Two builds side by side, as in a rolling deploy. */
@Tag("redis")
class BuildsTest {

    private static final String SOURCE = """
            interface Rows { default String rows() { return "%s "; } }
            interface Commands extends Rows, java.util.function.UnaryOperator<String> {}
            public class Reports implements Commands {
                @dev.once.Once(scope = dev.once.OnceScope.CLUSTER, ttl = "1h")
                public String apply(String name) { return rows() + java.util.UUID.randomUUID(); }
            }""";

    @RegisterExtension
    final Fleet fleet = new Fleet();

    static class Git {

        @Bean
        GitProperties gitProperties(@Value("${commit}") String commit) {
            Properties entries = new Properties();
            entries.put("commit.id", commit);
            return new GitProperties(entries);
        }
    }

    static class Build {

        @Bean
        BuildProperties buildProperties(@Value("${time}") String time) {
            Properties entries = new Properties();
            entries.putAll(Map.of("version", "1.0-SNAPSHOT", "time", time));
            return new BuildProperties(entries);
        }
    }

    private NodeProcess nodeWithBody(String answer, Path folder) throws IOException {
        Path source = Files.writeString(folder.resolve("Reports.java"), SOURCE.formatted(answer));
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                null,
                                null,
                                "-proc:none",
                                "-cp",
                                System.getProperty("java.class.path"),
                                source.toString()))
                .isZero();
        List<String> classPath = new ArrayList<>(Fork.classPath());
        classPath.add(folder.toString());
        return new NodeProcess(classPath, fleet.port(), List.of("Reports"));
    }

    @Test
    @Tag("fork")
    void deployThatChangesOnlyABodyServesItsOwnAnswers(@TempDir Path first, @TempDir Path second, @TempDir Path third)
            throws Exception {
        try (NodeProcess old = nodeWithBody("all", first);
                NodeProcess changed = nodeWithBody("filtered", second);
                NodeProcess same = nodeWithBody("filtered", third)) {
            fleet.awaitValue(old.ask("A"));
            String own = changed.ask("A");
            assertThat(own).startsWith("filtered");
            fleet.awaitValue(own);
            assertThat(same.ask("A")).isEqualTo(own);

            fleet.awaitValue(changed.ask("B"));
            assertThat(old.ask("B")).startsWith("all");
        }
    }

    static Stream<Arguments> builds() {
        return Stream.of(
                Arguments.of(Git.class, "commit=0123456789", "commit=abcdef0123"),
                Arguments.of(Build.class, "time=2026-01-01T10:00:00Z", "time=2026-01-01T11:00:00Z"),
                Arguments.of(Object.class, "once.cluster.build=1", "once.cluster.build=2"));
    }

    @ParameterizedTest
    @MethodSource("builds")
    void valueIsSharedOnlyWithinItsBuild(Class<?> info, String one, String other) throws Exception {
        List<Class<?>> beans = List.of(Quotes.class, info);
        int first = fleet.node(beans, one).quotes().price("A");
        fleet.settle();
        assertThat(fleet.node(beans, one).quotes().price("A")).isEqualTo(first);

        int second = fleet.node(beans, other).quotes().price("A");
        fleet.settle();
        assertThat(second).isNotEqualTo(first);
        assertThat(fleet.node(beans, other).quotes().price("A")).isEqualTo(second);
    }

    @Test
    void configuredBuildOverridesTheCommit() throws Exception {
        List<Class<?>> beans = List.of(Quotes.class, Git.class);
        String build = "once.cluster.build=\"spring\" release";
        int first = fleet.node(beans, "commit=0123456", build).quotes().price("A");
        fleet.settle();

        assertThat(fleet.node(beans, "commit=abcdef0", build).quotes().price("A"))
                .isEqualTo(first);
    }

    @Test
    void flushesAndSwitchesCrossBuilds() throws Exception {
        Node old = fleet.node("once.cluster.build=1");
        Node today = fleet.node("once.cluster.build=2");
        int price = today.quotes().price("A");

        old.quotes().reprice("A");
        eventually(() -> today.quotes().price("A") != price);
        today.cache().disable();
        eventually(() -> !old.cache().isEnabled());
    }
}
