package example.support;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Runs a main class of the tests in a JVM of its own, with all their libraries. */
public final class Jvm {

    private Jvm() {}

    /** What the JVM printed. Fails unless it ended normally. */
    public static String run(List<String> options, Class<?> main, String... arguments) throws Exception {
        List<String> command = new ArrayList<>(options);
        command.add(main.getName());
        command.addAll(List.of(arguments));
        return Fork.run(Duration.ofHours(1), Fork.classPath(), command.toArray(String[]::new))
                .succeeded();
    }
}
