package example.cluster;

import static example.cluster.Fleet.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import example.support.Boot;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

@Tag("redis")
class HealthTest {

    @RegisterExtension
    final Fleet fleet = new Fleet();

    static class Connection {

        @Bean
        LettuceConnectionFactory redisConnectionFactory(Environment environment) {
            return Fleet.connect(environment.getRequiredProperty("redis.port", Integer.class));
        }
    }

    private Boot boot(WebApplicationType type, String... settings) {
        Stream<String> usual = Stream.of(
                "redis.port=" + fleet.port(),
                "once.cluster.enabled=true",
                "once.cluster.namespace=shop",
                "once.cluster.sync-interval=100ms",
                "management.endpoint.health.show-details=always");
        return new Boot(
                type,
                List.of(Connection.class),
                Stream.concat(usual, Stream.of(settings)).toArray(String[]::new));
    }

    @Test
    void indicatorShowsAnOutageAndStaysUp() throws Exception {
        try (Boot app = boot(WebApplicationType.SERVLET)) {
            eventually(() -> app.get("/actuator/health/once").contains("\"inSync\":true"));
            fleet.stopRedis();

            eventually(() -> app.get("/actuator/health").contains("\"inSync\":false"));
            assertThat(app.get("/actuator/health/once"))
                    .contains("\"status\":\"UP\"", "since", "syncAge", "\"pendingChanges\":0", "failures");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"management.health.once.enabled", "management.health.defaults.enabled", "once.cluster.enabled"})
    void indicatorIsAbsentWhenSwitchedOff(String property) {
        try (Boot app = boot(WebApplicationType.NONE, property + "=false")) {
            assertThat(app.context().containsBean("onceHealthIndicator")).isFalse();
        }
    }
}
