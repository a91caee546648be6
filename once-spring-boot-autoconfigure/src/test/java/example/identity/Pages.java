package example.identity;

import dev.once.Once;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;

/** Memoized methods that run the body they are given. Most put the number of the run before its text. */
class Pages {

    private final AtomicInteger runs = new AtomicInteger();

    @Once(varyBy = "principal")
    public int declared() {
        return runs.incrementAndGet();
    }

    @Once(key = "0")
    public String learned(Supplier<String> text) {
        return runs.incrementAndGet() + text.get();
    }

    @Once(key = "0")
    public Mono<String> later(Mono<String> text) {
        return text.map(each -> runs.incrementAndGet() + each);
    }

    @Once(key = "0")
    public <T> T any(Supplier<T> result) {
        return result.get();
    }

    @Once(
            key = "0",
            sharedAcross = {"principal", "locale"})
    public String shared(Supplier<String> text) {
        return text.get();
    }
}
