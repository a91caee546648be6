package example.cluster;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.once.Once;
import dev.once.OnceScope;
import example.support.OnceExecutor;
import example.support.OnceTicker;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.http.HttpStatus;
import org.springframework.web.client.HttpClientErrorException;

@Tag("redis")
class SharedLifetimesTest {

    @RegisterExtension
    final Fleet fleet = new Fleet();

    public record Token(int number, Duration lifetime) {}

    static class Tokens {
        @Once(scope = OnceScope.CLUSTER, ttl = "1h", staleOnError = "1h", expires = "#result.lifetime")
        public Token token() {
            return new Token(Fleet.body.run(), Duration.ofMinutes(10));
        }

        @Once(scope = OnceScope.CLUSTER, ttl = "1h", refreshAfter = "1ms")
        public int document() {
            return Fleet.body.run();
        }

        @Once(scope = OnceScope.CLUSTER, ttl = "1h", refreshAfter = "1ms")
        public String growing() {
            return Fleet.body.run() == 1 ? "small" : "x".repeat(2 << 20);
        }
    }

    static class Sessions {
        @Once(ttl = "inherit", staleOnError = "1h", key = "1")
        public Object open(Supplier<?> token) {
            return token.get();
        }
    }

    private Fleet.Node node(String... settings) throws IOException {
        Fleet.Node node =
                fleet.node(List.of(Tokens.class, Sessions.class, OnceTicker.class, OnceExecutor.class), settings);
        node.awaitSync();
        return node;
    }

    @Test
    void expiresPassesThroughRedis() throws IOException {
        node().bean(Tokens.class).token();
        fleet.awaitValue("number");
        assertThat(fleet.redis().getExpire(fleet.keys(":value").iterator().next()))
                .isBetween(500L, 600L);

        Fleet.Node second = node();
        assertThat(second.bean(Tokens.class).token().number()).isOne();
        second.bean(OnceTicker.class).advance("10m");
        fleet.redis().delete(fleet.keys(":value"));
        Fleet.body.failNext(new IllegalStateException());
        assertThatThrownBy(second.bean(Tokens.class)::token).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void expiresOfAValueFromRedisEndsTheStaleAnswersOfAnOuterResult() throws IOException {
        node().bean(Tokens.class).token();
        fleet.awaitValue("number");
        Fleet.Node second = node();
        second.bean(Sessions.class).open(second.bean(Tokens.class)::token);
        assertThat(Fleet.body.runs()).isOne();

        second.bean(OnceTicker.class).advance("10m");

        assertThatThrownBy(() -> second.bean(Sessions.class).open(() -> {
                    throw new IllegalStateException("outage");
                }))
                .hasMessage("outage");
    }

    /** It exceeds the memory budget, or else what a value in Redis may hold. */
 @ParameterizedTest
 @ValueSource(strings = {"1MB", "never"})
 void refreshWhoseResultIsTooLargeRemovesTheOldOneFromRedis(String budget) throws Exception {
 Fleet.Node node = node("once.max-memory=" + budget);
        node.bean(Tokens.class).growing();
        fleet.awaitValue("small");
        Fleet.eventually(() ->
                fleet.redis().getExpire(fleet.keys(":value").iterator().next(), TimeUnit.MILLISECONDS) < 3_599_990);
        node.bean(OnceTicker.class).advance("1s");

        node.bean(Tokens.class).growing();
        node.bean(OnceExecutor.class).drain();

        Fleet.eventually(() -> fleet.keys(":value").isEmpty());
    }

    @Test
    void refreshThatFindsTheThingGoneRemovesItFromRedis() throws Exception {
        Fleet.Node node = node();
        node.bean(Tokens.class).document();
        fleet.awaitValue("value");
        Fleet.eventually(() ->
                fleet.redis().getExpire(fleet.keys(":value").iterator().next(), TimeUnit.MILLISECONDS) < 3_599_990);
        node.bean(OnceTicker.class).advance("1s");
        Fleet.body.failNext(new HttpClientErrorException(HttpStatus.NOT_FOUND));

        node.bean(Tokens.class).document();
        node.bean(OnceExecutor.class).drain();

        Fleet.eventually(() -> fleet.keys(":value").isEmpty());
        assertThat(node.bean(Tokens.class).document()).isEqualTo(3);
    }
}
