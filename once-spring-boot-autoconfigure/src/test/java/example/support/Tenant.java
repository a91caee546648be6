package example.support;

import dev.once.OnceKeyContributor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** The current thread's tenant. As a bean it is named {@code tenant}. */
public final class Tenant implements OnceKeyContributor {

    private final ThreadLocal<String> current = new ThreadLocal<>();

    private final AtomicInteger asked = new AtomicInteger();

    public int timesAsked() {
        return asked.get();
    }

    @Override
    public String current() {
        asked.incrementAndGet();
        return current.get();
    }

    public <T> T as(String tenant, Supplier<T> call) {
        current.set(tenant);
        try {
            return call.get();
        } finally {
            current.remove();
        }
    }
}
