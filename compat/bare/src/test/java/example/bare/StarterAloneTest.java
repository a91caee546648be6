package example.bare;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.OnceCache;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.SpringApplication;
import org.springframework.util.ClassUtils;

class StarterAloneTest {

    @ParameterizedTest
    @ValueSource(
            strings = {
                "org.springframework.boot.actuate.endpoint.annotation.Endpoint",
                "org.springframework.transaction.TransactionManager",
                "org.springframework.web.context.request.RequestContextHolder",
                "org.springframework.security.core.Authentication",
                "org.springframework.data.redis.connection.RedisConnectionFactory",
                "org.springframework.test.context.TestContext",
                "jakarta.servlet.Servlet",
                "reactor.core.publisher.Mono",
                "tools.jackson.databind.ObjectMapper",
                "com.fasterxml.jackson.databind.ObjectMapper",
                "org.mockito.Mockito",
                "kotlin.Unit"
            })
    void starterBringsNoOptionalLibrary(String name) {
        assertThat(ClassUtils.isPresent(name, null)).isFalse();
    }

    @Test
    void memoizesAndFlushes() {
        try (var context = SpringApplication.run(BareApplication.class)) {
            Quotes quotes = context.getBean(Quotes.class);
            UUID first = quotes.quote("A");
            assertThat(quotes.quote("A")).isEqualTo(first);
            assertThat(quotes.later("A").join()).isEqualTo(quotes.later("A").join());

            quotes.reprice("A");

            assertThat(quotes.quote("A")).isNotEqualTo(first);
            assertThat(context.getBean(OnceCache.class).flush()).isEqualTo(2);
        }
    }

    @Test
    void copiesWithNoOtherLibrary() {
        try (var context = SpringApplication.run(BareApplication.class)) {
            Quotes quotes = context.getBean(Quotes.class);
            Quotes.Line first = quotes.lines("A").get(0);
            first.quantity = 1;
            assertThat(quotes.lines("A").get(0)).extracting("id", "quantity").containsExactly(first.id, 0);
        }
    }
}
