package example.settings;

import static org.assertj.core.api.Assertions.assertThat;

import com.jayway.jsonpath.JsonPath;
import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceScope;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.store.Policy;
import dev.once.function.Memo;
import dev.once.spring.config.OnceProperties;
import example.support.Apps;
import example.support.Boot;
import example.support.Tenant;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.env.PropertiesPropertySourceLoader;
import org.springframework.boot.env.PropertySourceLoader;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.support.SystemEnvironmentPropertySourceEnvironmentPostProcessor;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.context.support.PropertySourcesPlaceholderConfigurer;
import org.springframework.core.env.PropertySource;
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

        @Once(
                ttl = "inherit",
                staleOnError = "1m",
                standalone = true,
                copy = true,
                sharedAcross = {"locale", "tenant"})
        public void derived() {}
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
        return file(loader, text, StandardCharsets.UTF_8);
    }

    private ApplicationContextRunner file(PropertySourceLoader loader, String text, Charset charset)
            throws IOException {
        var sources = loader.load("file", new ByteArrayResource(text.getBytes(charset)));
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
            once.defaults.max-wait                   | inherit
            once.defaults.copy                       | deep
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

    @Test
    void sharingAndCopyingAreOffUnlessTheAnnotationAsks() {
        runner.run(context -> assertThat(Stream.of("plain", "derived").map(name -> sharing(policy(context, name))))
                .containsExactly("false false []", "true true [locale, tenant]"));
    }

    @Test
    void sharingAndCopyingDefaultsAddToTheAnnotation() {
        runner.withPropertyValues(
                        "once.defaults.standalone=true",
                        "once.defaults.copy=true",
                        "once.defaults.shared-across=Request,tenant")
                .run(context -> assertThat(Stream.of("plain", "derived").map(name -> sharing(policy(context, name))))
                        .containsExactly("true true [request, tenant]", "true true [request, tenant, locale]"));
    }

    private static String sharing(Policy policy) {
        return policy.standalone() + " " + policy.copy() + " " + policy.sharedAcross();
    }

    @ParameterizedTest
    @CsvSource({
        "once.enabled=true, plain, UNSET null",
        "once.enabled=true, lasting, SET null",
        "once.enabled=true, derived, INHERIT null",
        "once.defaults.ttl=never, plain, SET null",
        "once.defaults.ttl=Inherit, plain, INHERIT null",
        "once.defaults.ttl=inherit, bestQuote, SET PT1H",
        "once.beans.quoteService.methods.bestQuote.ttl=inherit, bestQuote, INHERIT null",
        "once.beans.quoteService.methods.derived.ttl=5m, derived, SET PT5M"
    })
    void ttlIsUnsetSetOrInherited(String property, String method, String expected) {
        runner.withPropertyValues(property)
                .run(context -> assertThat(policy(context, method).ttlMode() + " "
                                + policy(context, method).ttl())
                        .isEqualTo(expected));
    }

    static class Shared {

        @Once(scope = OnceScope.CLUSTER, ttl = "inherit")
        public String quote() {
            return "";
        }
    }

    @Test
    void clusterScopeRefusesAnInheritedTtl() {
        Apps.with(Shared.class).run(Apps.refused("scope CLUSTER needs a duration"));
    }

    @Test
    void functionKeepsItsResultUnderAnInheritedTtl() {
        runner.withPropertyValues("once.defaults.ttl=inherit")
                .run(context -> assertThat(remembered()).isSameAs(remembered()));
    }

    private Object remembered() {
        return Memo.once(this, () -> new Object());
    }

    @ParameterizedTest
    @CsvSource({"paymentMethods, find", "payments, listMethodsFor", "größen, größe", "a.b$C, 42"})
    void anyBeanAndMethodNameCanBeSet(String bean, String method) {
        environment(Map.of("once.beans[" + bean + "].methods." + method + ".max-size", "3"))
                .run(context -> assertThat(context.getBean(OnceProperties.class)
                                .method(bean, method)
                                .maxSize())
                        .isEqualTo(3));
    }

    @Test
    void emptyListReplacesTheDefault() {
        runner.withPropertyValues("once.slow.context-keys=")
                .run(context -> assertThat(
                                context.getBean(OnceProperties.class).slow().contextKeys())
                        .isEmpty());
    }

    @Test
    void sourceThatCannotListItsNamesIsRead() {
        runner.withInitializer(context -> context.getEnvironment()
                        .getPropertySources()
                        .addLast(new PropertySource<Object>("unlisted") {
                            @Override
                            public Object getProperty(String name) {
                                return name.equals("once.defaults.ttl") ? "3m" : null;
                            }
                        }))
                .run(context -> assertThat(policy(context, "plain").ttl()).hasMinutes(3));
    }

    private ApplicationContextRunner prefixed(Map<String, Object> variables) {
        return runner.withInitializer(context -> {
            context.getEnvironment()
                    .getPropertySources()
                    .replace("systemEnvironment", new SystemEnvironmentPropertySource("systemEnvironment", variables));
            SpringApplication application = new SpringApplication();
            application.setEnvironmentPrefix("myapp");
            new SystemEnvironmentPropertySourceEnvironmentPostProcessor()
                    .postProcessEnvironment(context.getEnvironment(), application);
        });
    }

    @Test
    void variablesWithTheEnvironmentPrefixBeatThoseWithout() {
        prefixed(Map.of(
                        "MYAPP_ONCE_ENABLED",
                        "false",
                        "ONCE_ENABLED",
                        "true",
                        "MYAPP_ONCE_BEANS_QUOTE_SERVICE_METHODS_PLAIN_MAX_SIZE",
                        "3",
                        "MYAPP_ONCE_DEFAULTS_VARYBY_0_",
                        "tenant",
                        "ONCE_DEFAULTS_TTL",
                        "2m",
                        "OTHER_ONCE_DEFAULTS_TTL",
                        "9m"))
                .run(context -> {
                    assertThat(context.getBean(OnceCache.class).isEnabled()).isFalse();
                    assertThat(policy(context, "plain").maxSize()).isEqualTo(3);
                    assertThat(policy(context, "plain").varyBy()).containsExactly("tenant");
                    assertThat(policy(context, "plain").ttl()).hasMinutes(2);
                });
    }

    @Test
    void badPrefixedVariableIsNamedAsTyped() {
        prefixed(Map.of("MYAPP_ONCE_ENABLED", "flase")).run(Apps.refused("MYAPP_ONCE_ENABLED must be"));
    }

    @ParameterizedTest
    @CsvSource({
        "once.beans.quoteService.ttl=1m, only as once.beans.<bean>.methods.<method>.ttl or once.defaults.ttl",
        "once.defaults.refresh-after=1m, only as once.beans.<bean>.methods.<method>.refresh-after",
        "once.beans.quoteService.methods.plain.enabled=false, only as once.beans.<bean>.enabled or once.enabled",
        "once.beans.quoteService.methods.plain.copy=true, only as once.defaults.copy",
        "spring.once.enabled=false, Remove \"spring\" from its name",
        "SPRING_ONCE_DEFAULTS_TTL=1m, Remove \"spring\" from its name"
    })
    void misplacedSettingWarnsWithItsPlace(String property, String place, CapturedOutput output) {
        runner.withPropertyValues(property).run(context -> assertThat(context).hasNotFailed());

        assertThat(output.getAll()).contains(property.split("=")[0], place);
    }

    @ParameterizedTest
    @ValueSource(strings = {"once.defaults.ttl", "once.enabled", "once.defaults.vary-by", "quote.ttl"})
    void unsetPlaceholderIsNamed(String name) {
        environment(Map.of(name, "${UNSET_VALUE}"))
                .run(Apps.refused("no property or environment variable UNSET_VALUE is set"));
    }

    @Test
    void unsetPlaceholderBehindAnotherIsNamedUnderStrictResolution() {
        environment(Map.of("quote.ttl", "${UNSET_VALUE}"))
                .withBean(PropertySourcesPlaceholderConfigurer.class)
                .run(Apps.refused("Define that property", "UNSET_VALUE"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "x-UTF-16LE-BOM", "UTF-16LE"})
    void fileInUtf16WarnsWithThatCause(String charset, CapturedOutput output) throws IOException {
        file(
                        new PropertiesPropertySourceLoader(),
                        "once.beans.quoteService.enabled=false\r\n",
                        Charset.forName(charset))
                .run(context -> assertThat(output.getAll()).contains("that file is in UTF-16. Save it as UTF-8"));
    }

    @Test
    void valueSpoiltByUtf16IsRefusedWithThatCause() throws IOException {
        file(new PropertiesPropertySourceLoader(), "a=b\nonce.defaults.ttl=10m\n", StandardCharsets.UTF_16)
                .withInitializer(context -> ConfigurationPropertySources.attach(context.getEnvironment()))
                .run(Apps.refused("once.defaults.ttl must be", "Its file is in UTF-16"));
    }

    @Test
    void configpropsShowsTheValuesInForce() {
        try (Boot app = new Boot(
                WebApplicationType.SERVLET,
                List.of(QuoteService.class, Tenant.class),
                "management.endpoints.web.exposure.include=configprops",
                "management.endpoint.configprops.show-values=always",
                "once.defaults.ttl=1h30m",
                "once.slow.threshold=never",
                "ONCE_BEANS_QUOTE_SERVICE_METHODS_PLAIN_TTL=inherit")) {
            List<Object> beans = JsonPath.read(
                    app.get("/actuator/configprops/once"),
                    "$.contexts.*.beans[?(@.onceProperties.prefix == 'once')].onceProperties.properties");

            assertThat(Stream.of(
                                    "mode",
                                    "defaults.ttl",
                                    "defaults.maxSize",
                                    "slow.threshold",
                                    "cluster.lease",
                                    "tracing.enabled",
                                    "beans.quoteservice.methods.plain.ttl")
                            .map(path -> JsonPath.<Object>read(beans.get(0), "$." + path)))
                    .containsExactly("PROXY", "PT1H30M", 10000, "never", "PT30S", true, "inherit");
        }
    }
}
