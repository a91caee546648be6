package example.support;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.function.BooleanSupplier;

/** Waits for the garbage collector. */
public final class Gc {

    private Gc() {}

    public static void until(BooleanSupplier condition) {
        await().atMost(Duration.ofSeconds(30)).until(() -> {
            System.gc();
            return condition.getAsBoolean();
        });
    }
}
