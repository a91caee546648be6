package dev.once.sample.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.sample.SampleApplication;
import dev.once.sample.support.Child;
import dev.once.sample.support.SampleClient;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs the sample under load in a small heap. Any failed check ends this JVM with a status other than zero. */
public final class Soak {

    static final int MAX_QUOTES = 50;

    private static final int SHORTEST_SECONDS = 30;
    private static final long ALLOWED_GROWTH = 2_000_000;
    private static final Path JDK = Path.of(System.getProperty("java.home"), "bin");

    private Soak() {}

    /** Takes a file for the sample's log, the seconds of load, and a seed or "random". */
    public static void main(String[] args) throws Exception {
        Path log = Path.of(args[0]);
        if (!args[1].matches("\\d{1,7}") || Integer.parseInt(args[1]) < SHORTEST_SECONDS) {
            throw new IllegalArgumentException(
                    "soak.seconds must be a whole number from " + SHORTEST_SECONDS + " up, but is " + args[1]);
        }
        Duration third = Duration.ofSeconds(Integer.parseInt(args[1])).dividedBy(3);
        long seed = args[2].equals("random") ? new Random().nextLong() : Long.parseLong(args[2]);

        System.out.printf("Soak of %s s with seed %d. The sample logs to %s%n", args[1], seed, log);

        SampleClient sample = new SampleClient(Child.freePort());
        try (Child process = new Child(command(sample.port()), log)) {
            process.awaitReady(sample, "/actuator/health");
            Load load = new Load(sample, seed);
            load.run(third);
            long warm = liveBytes(process);
            load.run(third.multipliedBy(2));
            long last = liveBytes(process);

            load.report();
            System.out.printf("live heap: %.1f MB after a third, %.1f MB at the end%n", warm / 1e6, last / 1e6);
            load.checkCounters();
            assertThat(last - warm).as("growth of the live heap in bytes").isLessThan(ALLOWED_GROWTH);
            System.out.println("Passed: no wrong answer, no growth, and the counters add up.");
        }
    }

    /** The limits are tight, so that eviction, refresh and expiry happen all the time. */
    private static List<String> command(int port) {
        return List.of(
                JDK.resolve("java").toString(),
                "-Xmx256m",
                "-XX:+ExitOnOutOfMemoryError",
                "-classpath",
                System.getProperty("java.class.path"),
                SampleApplication.class.getName(),
                "--spring.profiles.active=soak",
                "--server.port=" + port,
                "--once.max-memory=8MB",
                "--once.beans.quote-service.methods.quote.max-size=" + MAX_QUOTES,
                "--once.beans.rate-service.methods.rate.refresh-after=50ms",
                "--once.beans.rate-service.methods.rate.ttl=200ms");
    }

    /** The histogram is taken after a full collection. */
    private static long liveBytes(Child process) throws IOException {
        Process jcmd = new ProcessBuilder(
                        JDK.resolve("jcmd").toString(), String.valueOf(process.pid()), "GC.class_histogram")
                .redirectErrorStream(true)
                .start();
        String histogram = new String(jcmd.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        Matcher total = Pattern.compile("Total +\\d+ +(\\d+)").matcher(histogram);
        if (!total.find()) {
            throw new IllegalStateException("jcmd gave no histogram: " + histogram);
        }
        return Long.parseLong(total.group(1));
    }
}
