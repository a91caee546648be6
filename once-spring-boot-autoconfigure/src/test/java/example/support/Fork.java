package example.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** Runs a main class in a JVM of its own. */
public record Fork(int exit, String output) {

    public static List<String> classPath() {
        return List.of(System.getProperty("java.class.path").split(File.pathSeparator));
    }

    /** The entries of the test class path that are folders, or jars whose file name matches. */
    public static List<String> classPath(Predicate<String> jars) {
        return classPath().stream()
                .filter(entry -> !entry.endsWith(".jar") || jars.test(new File(entry).getName()))
                .toList();
    }

    public static ProcessBuilder java(List<String> classPath, String... arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                // These runs are too short to repay the optimizing compiler, and share the cores with other tests.
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                String.join(File.pathSeparator, classPath)));
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command).redirectErrorStream(true);
    }

    public static Fork run(List<String> classPath, String... arguments) throws Exception {
        return run(Duration.ofMinutes(5), classPath, arguments);
    }

    static Fork run(Duration limit, List<String> classPath, String... arguments) throws Exception {
        Path log = Files.createTempFile("once-fork", ".log");
        Process process =
                java(classPath, arguments).redirectOutput(log.toFile()).start();
        try {
            assertThat(process.waitFor(limit.toSeconds(), TimeUnit.SECONDS))
                    .as("the JVM ended")
                    .isTrue();
            return new Fork(process.exitValue(), Files.readString(log));
        } finally {
            process.destroyForcibly();
            Files.delete(log);
        }
    }

    /** The output of a run that must have succeeded. */
    public String succeeded() {
        assertThat(exit).as(output).isZero();
        return output;
    }
}
