package example.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import example.support.Fork;
import example.support.Jvm;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The estimate against JOL, which reads the real layout. */
@Tag("fork")
class EstimatesTest {

    /** JOL cannot read the fields of records without these. Once's estimate uses neither. */
    private static final List<String> FOR_JOL =
            List.of("-Djol.magicFieldOffset=true", "-Djol.skipHotspotSAAttach=true");

    @Test
    void estimatesAreWithinAFactorOfTwo() throws Exception {
        assertClose(Jvm.run(FOR_JOL, Estimates.class));
    }

    @Test
    void estimatesAreWithinAFactorOfTwoOnJdk25() throws Exception {
        Optional<Path> home = jdk25();
        assumeTrue(home.isPresent(), "No JDK 25 was found. Set JAVA25_HOME");
        ProcessBuilder java = Fork.java(Fork.classPath(), FOR_JOL.toArray(String[]::new));
        java.command().set(0, home.get().resolve("bin/java").toString());
        java.command().add(Estimates.class.getName());
        Process process = java.start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

        assertClose(new Fork(process.waitFor(), output).succeeded());
    }

    private static void assertClose(String output) {
        System.out.println(output);
        assertThat(output.lines())
                .as("no warning while estimating")
                .containsSequence("estimating", Estimates.MEASURING);
        assertThat(output.lines().filter(line -> line.startsWith("ratio ")))
                .hasSizeGreaterThan(30)
                .allSatisfy(line -> assertThat(Double.parseDouble(line.split(" ")[1]))
                        .as(line)
                        .isBetween(0.5, 2.0));
    }

    private static Optional<Path> jdk25() throws IOException {
        Stream<Path> installed = Stream.ofNullable(new File("/usr/lib/jvm").listFiles())
                .flatMap(Stream::of)
                .map(File::toPath);
        for (Path home : Stream.concat(
                        Stream.ofNullable(System.getenv("JAVA25_HOME")).map(Path::of), installed)
                .toList()) {
            Path release = home.resolve("release");
            if (Files.exists(release) && Files.readString(release).contains("JAVA_VERSION=\"25")) {
                return Optional.of(home);
            }
        }
        return Optional.empty();
    }
}
