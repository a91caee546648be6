package example.settings;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.store.Policy;
import example.support.Apps;
import example.support.Tenant;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.env.PropertiesPropertySourceLoader;
import org.springframework.boot.env.PropertySourceLoader;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.io.ByteArrayResource;

@ExtendWith(OutputCaptureExtension.class)
class PropertiesTest {

    private final ApplicationContextRunner runner = Apps.with(QuoteService.class, Tenant.class);

    static class QuoteService {

        @Once(ttl = "${quote.ttl:1h}", maxSize = 50)
        public Object bestQuote() {
            return new Object();
        }

        @Once
        public void plain() {}

        @Once(ttl = "never", varyBy = "locale")
        public void lasting() {}
    }

    private static Policy policy(ApplicationContext context, String method) {
        return context.getBean(DefaultOnceCache.class)
                .catalog()
                .methods("quoteService")
                .filter(each -> each.name().equals(method))
                .findFirst()
                .orElseThrow()
                .policy();
    }

    private ApplicationContextRunner file(PropertySourceLoader loader, String text) throws IOException {
        var sources = loader.load("file", new ByteArrayResource(text.getBytes(StandardCharsets.UTF_8)));
        return runner.withInitializer(
                context -> sources.forEach(context.getEnvironment().getPropertySources()::addLast));
    }

    private ApplicationContextRunner environment(Map<String, Object> variables) {
        return runner.withInitializer(context -> context.getEnvironment()
                .getPropertySources()
                .addFirst(new SystemEnvironmentPropertySource("variables", variables)));
    }

    @Test
    void defaultsYieldToTheAnnotationAndThatToTheBeansProperties() {
        runner.withPropertyValues(
                        "once.defaults.ttl=5m",
                        "once.defaults.max-size=7",
                        "once.defaults.max-wait=2s",
                        "once.defaults.vary-by=tenant",
                        "quote.ttl=2h",
                        "once.beans.quoteService.methods.bestQuote.max-size=9",
                        "once.beans.quoteService.methods.bestQuote.stale-on-error=1d",
                        "once.beans.quoteService.methods.lasting.max-wait=never")
                .run(context -> {
                    assertThat(Stream.of("plain", "bestQuote", "lasting")
                                    .map(name -> policy(context, name))
                                    .map(p -> p.maxSize() + " " + p.ttl() + " " + p.staleOnError() + " " + p.maxWait()
                                            + " " + p.varyBy()))
                            .containsExactly(
                                    "7 PT5M null PT2S [tenant]",
                                    "9 PT2H PT24H PT2S [tenant]",
                                    "7 null null null [tenant, locale]");
                });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "once.beans.quoteService.methods.bestQuote.refresh-after",
                        "once.beans.quote-service.methods.best-quote.refreshAfter",
                "once.beans[quoteService].methods[bestQuote].refresh_after",
                        "Once.Beans.QuoteService.Methods.BestQuote.Refresh-After",
                "ONCE_BEANS_QUOTESERVICE_METHODS_BESTQUOTE_REFRESHAFTER",
                        "ONCE_BEANS_QUOTE_SERVICE_METHODS_BEST_QUOTE_REFRESH_AFTER"
            })
    void namesMatchAsPeopleTypeThem(String name, CapturedOutput output) {
        environment(Map.of(name, "8m"))
                .run(context ->
                        assertThat(policy(context, "bestQuote").refreshAfter()).hasMinutes(8));
        assertThat(output.getAll()).doesNotContain("matches nothing");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "90m",
                "90M",
                " 90m ",
                "90 m",
                "PT90M",
                "pt1h30m",
                "1h30m",
                "1h 30m",
                "5400s",
                "5400000ms",
                "${other:90m}"
            })
    void durationsReadInAnyOrdinarySpelling(String text) {
        environment(Map.of("ONCE_DEFAULTS_TTL", text))
                .run(context -> assertThat(policy(context, "plain").ttl()).hasMinutes(90));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            once.defaults.ttl                        | 600
            once.defaults.ttl                        | 0s
            once.defaults.ttl                        | 1.5h
            once.defaults.ttl                        | 10 minutes
            once.defaults.ttl                        | 1 0m
            once.defaults.ttl                        | 99999999999999999999d
            once.defaults.ttl                        | ${missing}
            once.defaults.max-size                   | 10k
            once.defaults.max-flux-elements          | 0
            once.defaults.vary-by                    | tenant locale
            once.enabled                             | flase
            once.mode                                | weaving
            once.order                               | first
            once.cluster.lease                       | never
            once.beans.quoteService.enabled          | nope
            once.beans.nobody.methods.none.max-wait  | 5
            """)
    void badValueStopsStartUpAndIsNamed(String name, String value) {
        environment(Map.of(name, value)).run(Apps.refused(name + " must be", "but is \"" + value + "\""));
    }

    @Test
    void listsReadAsCommasOrItems() throws IOException {
        List<ApplicationContextRunner> spellings = List.of(
                environment(Map.of("ONCE_DEFAULTS_VARYBY", " tenant , Locale,")),
                environment(Map.of("ONCE_DEFAULTS_VARYBY_1_", "locale", "ONCE_DEFAULTS_VARYBY_0_", "tenant")),
                file(
                        new PropertiesPropertySourceLoader(),
                        "\uFEFFonce.defaults.vary-by[0]=tenant \r\nonce.defaults.vary-by[1] = locale"),
                file(
                        new YamlPropertySourceLoader(),
                        "once:\n  defaults:\n    varyBy:\n      - tenant\n      - locale\n"));

        spellings.forEach(each -> each.run(
                context -> assertThat(policy(context, "plain").varyBy()).containsExactly("tenant", "locale")));
    }

    @Test
    void strongerSourceWinsWhateverItsSpelling() throws IOException {
        file(
                        new YamlPropertySourceLoader(),
                        "once:\n  beans:\n    quoteService:\n      enabled: off\n  defaults:\n    max-size: 3\n    ttl: 1m\n")
                .withPropertyValues("once.defaults.maxSize=4", "once.defaults.ttl=")
                .run(context -> {
                    assertThat(policy(context, "plain").maxSize()).isEqualTo(4);
                    assertThat(policy(context, "plain").ttl()).isNull();
                    assertThat(context.getBean(OnceCache.class).isEnabled("quoteService"))
                            .isFalse();
                });
    }

    @Test
    void twoSpellingsWithTwoValuesInOneSourceAreRefused() {
        runner.withPropertyValues("once.defaults.max-size=1", "once.defaults.maxSize=2")
                .run(Apps.refused("one property with two values"));
    }

    @Test
    void globalSwitchStartsOffAndCanBeTurnedOn() {
        environment(Map.of("ONCE_ENABLED", "FALSE ")).run(context -> {
            QuoteService quotes = context.getBean(QuoteService.class);
            assertThat(quotes.bestQuote()).isNotSameAs(quotes.bestQuote());
            context.getBean(OnceCache.class).enable();
            assertThat(quotes.bestQuote()).isSameAs(quotes.bestQuote());
        });
    }

    @ParameterizedTest
    @CsvSource({
        "once.beans.qouteService.enabled, once.beans.quoteService.enabled",
        "once.beans.quoteService.methods.bestQuot.ttl, once.beans.quoteService.methods.bestQuote.ttl",
        "once.beans.quoteService.plain.ttl, once.beans.quoteService.methods.plain.ttl",
        "once.default.ttl, once.defaults.ttl"
    })
    void nameThatMatchesNothingWarnsWithTheNearest(String typed, String nearest, CapturedOutput output) {
        runner.withPropertyValues(typed + "=" + (typed.endsWith("ttl") ? "1m" : "false"))
                .run(context ->
                        assertThat(output.getAll()).contains(typed + " matches nothing. The nearest is " + nearest));
    }
}
