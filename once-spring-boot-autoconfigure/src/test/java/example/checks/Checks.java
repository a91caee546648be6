package example.checks;

import dev.once.core.store.Verifications;
import example.support.Apps;
import java.util.List;
import java.util.Map;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;

/** Contexts that check every hit, and what came of that. */
public final class Checks {

    private Checks() {}

    /** A context in which a difference counts at once. */
    public static ConfigurableApplicationContext inTest(Class<?>... beans) {
        return Apps.start(Map.of("once.test.verify", true), beans);
    }

    /** The checks that came out same, different and inconclusive. */
    public static List<Long> verdicts(ApplicationContext context, String bean, String method) {
        Verifications checks = Apps.figures(context, bean, method).verifications;
        return List.of(checks.same.sum(), checks.different.sum(), checks.inconclusive.sum());
    }

    public static String lastPath(ApplicationContext context, String bean, String method) {
        return Apps.figures(context, bean, method)
                .verifications
                .lastDifference()
                .path();
    }
}
