package example.startup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import example.support.Fork;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;

/** Runs in JVMs of their own, because a filtering class loader hides a library only from those who ask by name. */
@Tag("fork")
class OptionalLibrariesTest {

    private static final String STARTER = "spring-(core|beans|context|aop|expression|boot|boot-autoconfigure)-\\d.*"
            + "|(caffeine|commons-logging|micrometer-(observation|commons))-.*";

    @EnableAutoConfiguration
    static class App {

        @Once(ttl = "1m", key = "#p0", varyBy = "locale")
        public Object quote(String sku) {
            return new Object();
        }

        @Once
        public CompletableFuture<Object> later() {
            return CompletableFuture.completedFuture(new Object());
        }

        public static void main(String[] arguments) {
            try (var context = new SpringApplicationBuilder(App.class)
                    .web(WebApplicationType.NONE)
                    .properties("once.slow.threshold=1ns")
                    .run()) {
                App app = context.getBean(App.class);
                boolean memoized = app.quote("A") == app.quote("A")
                        && app.later().join() == app.later().join();
                System.out.println("memoized=" + memoized + " flushed="
                        + context.getBean(OnceCache.class).flush());
            }
        }
    }

    /** Each library alone, so every other one is absent. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "(aspectjweaver|micrometer-core|slf4j-api|HdrHistogram)-.*",
                "spring-boot-actuator-.*",
                "(spring-tx|spring-test)-.*",
                // Mockito without its agent: it would fail if it were started.
                "(spring-test|mockito-core)-.*",
                "spring-web-.*",
                "(spring-tx|reactor-core|reactive-streams)-.*",
                "(spring-(tx|jdbc|orm)|jakarta.persistence-api)-.*",
                "(spring-security-core|reactor-core|reactive-streams)-.*",
                "(spring-data-(redis|commons|keyvalue)|spring-tx)-.*"
            })
    void startsAndMemoizesWithOnly(String library) throws Exception {
        List<String> classPath = Fork.classPath(jar -> jar.matches(STARTER) || jar.matches(library));

        assertThat(Fork.run(classPath, App.class.getName()).succeeded()).contains("memoized=true flushed=2");
    }

    @Test
    void startUpLineNamesTheActuatorStarterWhereThatIsAbsent() throws Exception {
        List<String> classPath = Fork.classPath(jar -> jar.matches(STARTER));

        assertThat(Fork.run(classPath, App.class.getName()).succeeded())
                .contains(
                        "Once 0.2.0 caches 2 methods of 1 bean.",
                        "depend on spring-boot-starter-actuator and add once to");
    }
}
