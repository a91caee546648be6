package example.support;

import dev.once.OnceKeyContributor;
import java.util.function.Supplier;

/** The current thread's tenant. As a bean it is named {@code tenant}. */
public final class Tenant implements OnceKeyContributor {

    private final ThreadLocal<String> current = new ThreadLocal<>();

    @Override
    public String current() {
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
