package example.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs a main class of the tests in a JVM of its own. */
public final class Jvm {

    private Jvm() {}

    /** What the JVM printed. Fails unless it ended normally. */
    public static String run(List<String> options, Class<?> main, String... arguments) throws Exception {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        // These runs are too short to repay the optimizing compiler.
        command.addAll(List.of("-XX:TieredStopAtLevel=1", "-cp", System.getProperty("java.class.path")));
        command.addAll(options);
        command.add(main.getName());
        command.addAll(List.of(arguments));
        Path output = Files.createTempFile("once", ".log");
        Process jvm = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        try {
            boolean succeeded = jvm.waitFor(1, TimeUnit.HOURS) && jvm.exitValue() == 0;
            String printed = Files.readString(output);
            assertThat(succeeded).withFailMessage(() -> printed).isTrue();
            return printed;
        } finally {
            jvm.destroyForcibly();
            Files.delete(output);
        }
    }
}
