package dev.once.sample.support;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Programs that some tests need and Maven cannot supply. */
public final class Tools {

    private Tools() {}

    /** The first of these on the PATH. Without any, the test is skipped, or fails under {@code tools.required}. */
    public static Path find(String... names) {
        String[] folders = System.getenv().getOrDefault("PATH", "").split(File.pathSeparator);
        return Stream.of(names)
                .flatMap(name -> Stream.of(name, name + ".exe"))
                .flatMap(name -> Stream.of(folders).map(folder -> new File(folder, name)))
                .filter(File::isFile)
                .map(file -> file.toPath().toAbsolutePath())
                .filter(Files::isExecutable)
                .findFirst()
                .orElseGet(() -> missing(names[0]));
    }

    private static Path missing(String name) {
        String reason = name + " is not on the PATH";
        if (Boolean.getBoolean("tools.required")) {
            throw new AssertionError(reason + ", and tools.required is set");
        }
        return Assumptions.abort(reason + ". Install it to run this test");
    }
}
