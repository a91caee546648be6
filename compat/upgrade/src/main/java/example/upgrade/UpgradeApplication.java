package example.upgrade;

import dev.once.OnceCache;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;

/** Answers one command a line, until its input ends. */
@SpringBootApplication
public class UpgradeApplication {

    /** Tells an answer from a line of the log. */
    static final String ANSWER = "answer ";

    public static void main(String[] arguments) {
        try (ConfigurableApplicationContext context = SpringApplication.run(UpgradeApplication.class, arguments)) {
            new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
                    .lines()
                    .forEach(command -> System.out.println(ANSWER + run(context, command)));
        }
    }

    static String run(ApplicationContext context, String command) {
        Prices prices = context.getBean(Prices.class);
        OnceCache cache = context.getBean(OnceCache.class);
        String[] words = command.split(" ");
        switch (words[0]) {
            case "shared" -> {
                return prices.shared(words[1]).madeBy();
            }
            case "local" -> {
                return prices.local(words[1]).madeBy();
            }
            case "write" -> prices.write(words[1]);
            case "flush" -> cache.flush();
            case "flushBean" -> cache.flush("prices");
            case "flushMethods" -> List.of("shared", "local").forEach(method -> cache.flush("prices", method));
            case "flushTag" -> cache.flushTag("prices");
            case "forget" -> cache.forget(prices);
            case "disable" -> cache.disable("prices");
            case "enable" -> cache.enable("prices");
            case "state" -> {}
            default -> throw new IllegalArgumentException("Unknown command: " + command);
        }
        return cache.isEnabled("prices") ? "on" : "off";
    }
}
