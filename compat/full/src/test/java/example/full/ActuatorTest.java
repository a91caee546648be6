package example.full;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.OnceCache;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ActuatorTest {

    private static final String ONCE = "/actuator/once";

    private final Node node = Node.SHARED;
    private final Quotes quotes = node.bean(Quotes.class);

    @Test
    void endpointAndMetersShowTheCalls() throws Exception {
        Stream.of("A", "A", "A", "B", "B").forEach(quotes::counted);

        assertThat(node.send("GET", ONCE).json("beans.quotes.methods.counted.hits"))
                .isEqualTo(3);
        assertThat(node.send("GET", ONCE + "/quotes").json("methods.counted.misses"))
                .isEqualTo(2);
        assertThat(node.send("GET", "/actuator/prometheus").body())
                .contains(
                        "once_gets_total{bean=\"quotes\",method=\"counted\",result=\"hit\"} 3",
                        "once_loads_seconds_count{bean=\"quotes\",method=\"counted\",result=\"success\"} 2",
                        "once_size{bean=\"quotes\",method=\"counted\"} 2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "?tags=prices", "?tag=prices", "/quotes", "/quotes/quote"})
    void deleteFlushes(String target) throws Exception {
        node.bean(OnceCache.class).flush();
        UUID first = quotes.quote("A");

        assertThat(node.send("DELETE", ONCE + target).json("flushed")).isEqualTo(1);

        assertThat(quotes.quote("A")).isNotEqualTo(first);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "/quotes"})
    void postSwitches(String target) throws Exception {
        UUID first = quotes.quote("A");

        assertThat(node.post(ONCE + target, "{\"enabled\":false}").json("enabled"))
                .isEqualTo(false);
        UUID whileOff = quotes.quote("A");
        assertThat(node.post(ONCE + target, "{\"enabled\":true}").json("enabled"))
                .isEqualTo(true);

        assertThat(quotes.quote("A")).isEqualTo(first).isNotEqualTo(whileOff);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/nothing", "/quotes/nothing", "?tags=nothing"})
    void unknownNameIs404AndFlushesNothing(String target) throws Exception {
        UUID first = quotes.quote("A");

        Node.Answer answer = node.send("DELETE", ONCE + target);

        assertThat(answer.status()).isEqualTo(404);
        assertThat(answer.body()).contains("Known");
        assertThat(quotes.quote("A")).isEqualTo(first);
    }

    @ParameterizedTest
    @ValueSource(strings = {"{}", "{\"enabled\":\"maybe\"}", "{\"enabled\":null}"})
    void badSwitchIs400AndChangesNothing(String body) throws Exception {
        assertThat(node.post(ONCE, body).status()).isEqualTo(400);
        assertThat(node.bean(OnceCache.class).isEnabled()).isTrue();
    }
}
