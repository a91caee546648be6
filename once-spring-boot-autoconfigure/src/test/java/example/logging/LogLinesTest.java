package example.logging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceScope;
import dev.once.autoconfigure.OnceEndpointAutoConfiguration;
import example.support.Apps;
import example.support.Body;
import example.support.Database;
import example.support.OnceExecutor;
import example.support.OnceTicker;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.assertj.AssertableApplicationContext;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.context.runner.ContextConsumer;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;

class LogLinesTest {
    static class Prices {
        private final Body body;

        Prices(Body body) {
            this.body = body;
        }

        @Once(tags = "product:#{#p0}", condition = "#p0 != 'skip'", unless = "#p0 == 'secret-unless'")
        public int price(String sku) {
            return body.run();
        }

        @Once(ttl = "30s")
        public int brief(String sku) {
            return body.run();
        }

        @Once(maxSize = 1)
        public int small(String sku) {
            return body.run();
        }

        @Once(refreshAfter = "10s", ttl = "30s", staleOnError = "1h")
        public int rate(String currency) {
            return body.run();
        }

        @Once(varyBy = "locale")
        public CompletableFuture<Integer> later(String sku) {
            return CompletableFuture.completedFuture(body.run());
        }
    }

    static class Offers {
        private final Prices prices;

        Offers(Prices prices) {
            this.prices = prices;
        }

        @Once
        public int offer(String sku) {
            return prices.price(sku);
        }
    }

    static class Pages {
        private final Badges badges;

        Pages(Badges badges) {
            this.badges = badges;
        }

        @Once
        public String page() {
            return badges.badge();
        }
    }

    static class Badges {
        @Once(scope = OnceScope.REQUEST)
        public String badge() {
            return "secret";
        }
    }

    private final Logger logger = (Logger) LoggerFactory.getLogger("dev.once");
    private final ListAppender<ILoggingEvent> log = new ListAppender<>();
    private Prices prices;
    private Body body;
    private OnceCache cache;
    private OnceTicker ticker;

    @BeforeEach
    void listen() {
        log.start();
        logger.addAppender(log);
        logger.setLevel(Level.DEBUG);
    }

    @AfterEach
    void stopListening() {
        logger.detachAppender(log);
        logger.setLevel(null);
        assertThat(log.list).noneMatch(line -> line.getFormattedMessage().contains("secret"));
    }

    @Test
    void firstCallMissesAndAHitLogsNothing() {
        run(context -> {
            prices.price("secret");
            prices.price("secret");

            assertThat(lines(Level.DEBUG))
                    .containsExactly("prices.price missed: no earlier result is known for these arguments");
        });
    }

    @Test
    void missNamesWhatTheKeyVariesBy() {
        run(context -> {
            LocaleContextHolder.setLocale(Locale.GERMAN);
            try {
                prices.later("secret").join();
            } finally {
                LocaleContextHolder.resetLocaleContext();
            }

            assertThat(lastMiss())
                    .isEqualTo("prices.later missed: no earlier result is known for these arguments and this locale");
        });
    }

    @Test
    void flushLogsItsCountAndExplainsTheNextMiss() {
        run(context -> {
            prices.price("secret");
            cache.flush("prices", "price");
            prices.price("secret");

            assertThat(lines(Level.DEBUG))
                    .endsWith("Flushed prices.price: 1 entry went", "prices.price missed: its result was flushed");
        });
    }

    @Test
    void flushByTagNamesItsFamilyAlone() {
        run(context -> {
            prices.price("secret");
            cache.flushTag("product:secret");
            prices.price("secret");

            assertThat(lines(Level.DEBUG))
                    .endsWith(
                            "Flushed product:*: 1 entry went",
                            "prices.price missed: its result was flushed with a tag product:*");
        });
    }

    @Test
    void derivedResultNamesTheMethodThatWasFlushed() {
        run(context -> {
            Offers offers = context.getBean(Offers.class);
            offers.offer("secret");
            cache.forgetCall(prices, "price", "secret");
            offers.offer("secret");

            assertThat(lines(Level.DEBUG))
                    .contains("offers.offer missed: its result was made from one of prices.price that was flushed");
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void expiryIsToldWhetherOrNotTheEntryWasSweptOut(boolean swept) {
        run(context -> {
            prices.brief("secret");
            ticker.advance("31s");
            if (swept) {
                assertThat(cache.count()).isZero();
            }
            prices.brief("secret");

            assertThat(lastMiss()).isEqualTo("prices.brief missed: its result has expired");
        });
    }

    @Test
    void evictionNamesMaxSize() {
        run(context -> {
            List.of("secret-a", "secret-b", "secret-a", "secret-b").forEach(prices::small);

            assertThat(lastMiss()).isEqualTo("prices.small missed: its result was evicted to keep within maxSize");
        });
    }

    @Test
    void missAfterAFailureSaysSo() {
        run(context -> {
            body.failNext(new IllegalStateException("secret"));
            assertThatIllegalStateException().isThrownBy(() -> prices.price("secret"));
            prices.price("secret");

            assertThat(lastMiss()).isEqualTo("prices.price missed: its last run failed");
        });
    }

    @Test
    void missAfterAResultThatWasNotKeptPointsToUnless() {
        run(context -> {
            prices.price("secret-unless");
            prices.price("secret-unless");

            assertThat(lastMiss())
                    .startsWith("prices.price missed: its last result was not stored")
                    .contains("unless");
        });
    }

    @Test
    void missInATransactionThatFlushedSaysSo() {
        app().withUserConfiguration(Database.class).run(context -> {
            Prices own = context.getBean(Prices.class);
            context.getBean(TransactionTemplate.class).executeWithoutResult(status -> {
                context.getBean(OnceCache.class).flush("prices", "price");
                CompletableFuture.supplyAsync(() -> own.price("secret")).join();
                own.price("secret");
            });

            assertThat(lines(Level.DEBUG)).contains("prices.price missed: its own transaction has flushed its result");
        });
    }

    @Test
    void missOfAResultThatUsesItsRequestSaysSo() {
        Apps.with(Pages.class, Badges.class).run(context -> {
            for (int request = 0; request < 2; request++) {
                RequestContextHolder.setRequestAttributes(new ServletRequestAttributes(new MockHttpServletRequest()));
                try {
                    context.getBean(Pages.class).page();
                } finally {
                    RequestContextHolder.resetRequestAttributes();
                }
            }

            assertThat(lines(Level.DEBUG))
                    .endsWith(
                            "pages.page missed: it uses something of its request, so each request runs it",
                            "badges.badge missed: no earlier result is known for these arguments in this request");
        });
    }

    @Test
    void bypassGivesItsReason() {
        run(context -> {
            prices.price("skip");
            cache.disable("prices");
            prices.price("secret");

            assertThat(lines(Level.DEBUG))
                    .containsExactly(
                            "prices.price is not memoized for this call: condition",
                            "prices.price is not memoized for this call: disabled");
        });
    }

    @Test
    void withoutDebugNothingIsLoggedOrRemembered() {
        run(context -> {
            logger.setLevel(Level.INFO);
            prices.price("secret");
            prices.price("skip");
            cache.flush();
            logger.setLevel(Level.DEBUG);
            prices.price("secret");

            assertThat(lines(Level.DEBUG))
                    .containsExactly("prices.price missed: no earlier result is known for these arguments");
        });
    }

    @Test
    void failedRefreshIsLogged() {
        run(context -> {
            prices.rate("secret");
            ticker.advance("11s");
            body.failNext(new IllegalStateException("secret"));
            prices.rate("secret");
            context.getBean(OnceExecutor.class).drain();

            assertThat(lastMiss()).isEqualTo("prices.rate refreshes a result that is older than refreshAfter");
            assertThat(lines(Level.WARN))
                    .singleElement()
                    .asString()
                    .startsWith(
                            "prices.rate failed to refresh with java.lang.IllegalStateException at example.logging.LogLinesTest")
                    .contains("keeps its value");
        });
    }

    @Test
    void hiddenFailuresWarnOnceAMinute() {
        run(context -> {
            prices.rate("secret");
            for (String pause : List.of("31s", "20s", "20s", "21s")) {
                ticker.advance(pause);
                body.failNext(new IllegalStateException("secret"));
                assertThat(prices.rate("secret")).isEqualTo(1);
            }

            assertThat(lines(Level.WARN))
                    .hasSize(2)
                    .allMatch(line -> line.startsWith(
                            "prices.rate failed with java.lang.IllegalStateException at example.logging.LogLinesTest"))
                    .last()
                    .asString()
                    .endsWith("(2 more since the last warning)");
        });
    }

    @Test
    void startUpCountsTheMethodsAndSaysHowToExposeTheEndpoint() {
        app().run(
                        context -> assertThat(lines(Level.INFO))
                                .containsExactly(
                                        "Once 0.2.0 caches 6 methods of 2 beans. To inspect and flush them at /actuator/once, add once to management.endpoints.web.exposure.include"));
    }

    @Test
    void startUpGivesNoHintWhenTheEndpointIsExposed() {
        app().withPropertyValues("management.endpoints.web.exposure.include=once", "once.enabled=false")
                .run(context -> assertThat(lines(Level.INFO))
                        .containsExactly("Once 0.2.0 caches 6 methods of 2 beans, but is switched off"));
    }

    private static ApplicationContextRunner app() {
        return Apps.with(Prices.class, Offers.class, Body.class, OnceTicker.class, OnceExecutor.class)
                .withPropertyValues("once.slow.threshold=never")
                .withConfiguration(AutoConfigurations.of(OnceEndpointAutoConfiguration.class));
    }

    private void run(ContextConsumer<AssertableApplicationContext> test) {
        app().run(context -> {
            prices = context.getBean(Prices.class);
            body = context.getBean(Body.class);
            cache = context.getBean(OnceCache.class);
            ticker = context.getBean(OnceTicker.class);
            log.list.clear();
            test.accept(context);
        });
    }

    private List<String> lines(Level level) {
        return log.list.stream()
                .filter(line -> line.getLevel() == level)
                .map(ILoggingEvent::getFormattedMessage)
                .toList();
    }

    private String lastMiss() {
        List<String> lines = lines(Level.DEBUG);
        return lines.get(lines.size() - 1);
    }
}
