package example.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Starts JVMs with the libraries of the tests. */
public final class Jvm {

    private Jvm() {}

    private static Stream<String> entries() {
        return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator));
    }

    /** The application's class path, with today's jar and without the AspectJ compiler. */
    public static List<String> classPath() {
        String compiler = jar("aspectjtools");
        return entries().filter(entry -> !entry.equals(compiler)).toList();
    }

    public static String jar(String artifact) {
        return entries()
                .filter(entry -> new File(entry).getName().startsWith(artifact + "-"))
                .findFirst()
                .orElseThrow(() -> new AssertionError(artifact + " is not on the class path"));
    }

    /** Takes the JVM's options followed by the main class, and then the program's arguments. */
    public static Process start(List<String> classPath, List<String> main, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                String.join(File.pathSeparator, classPath)));
        command.addAll(main);
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command).redirectErrorStream(true).start();
    }

    /** Ends the program's input, and gives the rest of its output. Fails unless it then ends normally. */
    public static String finish(Process process) throws IOException, InterruptedException {
        try {
            process.getOutputStream().close();
            String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            assertThat(process.waitFor()).as(output).isZero();
            return output;
        } finally {
            process.destroyForcibly();
        }
    }
}
