package example.startup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.once.Once;
import dev.once.OnceFlush;
import dev.once.OnceScope;
import example.support.Apps;
import example.support.Boot;
import java.io.InputStream;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.reactivestreams.Publisher;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Lazy;
import reactor.core.publisher.Mono;

@ExtendWith(OutputCaptureExtension.class)
class MisuseTest {

    static class Unreachable {

        @Once
        private void hidden() {}

        @Once
        public static void shared() {}

        @OnceFlush
        public final void sealed() {}
    }

    static final class Closed implements Supplier<Object> {

        @Once
        @Override
        public Object get() {
            return new Object();
        }
    }

    @Lazy
    abstract static class Wrong {

        @Once
        abstract Stream<String> stream();

        @Once
        abstract Iterator<String> iterator();

        @Once
        abstract Optional<org.springframework.http.ResponseEntity<InputStream>> bytes();

        @Once
        abstract CompletableFuture<Reader> reader();

        @Once
        abstract Future<String> future();

        @Once
        abstract Publisher<String> publisher();

        @Once(ttl = "600", maxWait = "-1s", maxSize = -1)
        abstract void numbers();

        @Once(ttl = "${missing}")
        abstract void placeholder();

        @Once(ttl = "1m", refreshAfter = "2m", varyBy = "locale", scope = OnceScope.REQUEST)
        abstract void refresh();

        @Once(staleOnError = "1m", tags = "a,b")
        abstract void stale();

        @Once(key = "#skew", condition = "#sku ==", unless = "sku == null")
        abstract void names(String sku);

        @Once(key = "#result", condition = "#p1 = 1", unless = "@nobody.test(T(no.Such))")
        abstract void more(String sku);

        @Once(varyBy = "tennant")
        abstract void contributor();

        @Once(scope = OnceScope.TRANSACTION)
        abstract Mono<String> reactive();

        @Once(scope = OnceScope.CLUSTER, varyBy = "locale", key = "@environment.toString()")
        abstract CompletableFuture<String> cluster();
    }

    static class Flusher {

        @Once
        public void pair(String first, String second) {}

        @OnceFlush(method = "pear")
        @OnceFlush(key = "#p0")
        @OnceFlush(method = "pair", key = "#p0")
        public void write(String first) {}
    }

    static class Scoped {

        @Once(scope = OnceScope.REQUEST, varyBy = "principal")
        public void request() {}

        @Once(scope = OnceScope.TRANSACTION)
        public void transaction() {}

        @Once(scope = OnceScope.CLUSTER, ttl = "1m")
        public void cluster() {}
    }

    static class Fine {

        @Once
        public void call() {}

        @OnceFlush(tags = "elsewhere")
        public void write() {}
    }

    static class Eager implements org.springframework.beans.factory.config.BeanFactoryPostProcessor {

        @Override
        public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
            beans.getBean(Fine.class);
        }
    }

    @Test
    void allFaultsOfAllBeansAndPropertiesAreInOneReport() {
        Apps.with(Unreachable.class, Closed.class, Flusher.class)
                .withPropertyValues("once.defaults.ttl=5")
                .run(Apps.refused(
                        "misused in 8 places",
                        "once.defaults.ttl must be",
                        "@Once on unreachable.hidden: a proxy cannot reach a private method. Make it a public instance method, use Memo.once",
                        "@Once on unreachable.shared: a proxy cannot reach a static method",
                        "@OnceFlush on unreachable.sealed: a proxy cannot reach a final method",
                        "@Once on closed.get: a proxy cannot reach a final class",
                        "@OnceFlush on flusher.write: method must name a @Once method of this bean, but is \"pear\". Use one of [pair]",
                        "key picks an entry of one method, but method is not set",
                        "pair has 2 parameters and no key of its own"));
    }

    @Test
    void eachFaultNamesItsAttributeWhatWasGivenAndTheFix() {
        Apps.with(Wrong.class)
                .run(Apps.refused(
                        "wrong.stream: the result must be reusable, but a java.util.stream.Stream can be read only once. Return a List",
                        "wrong.iterator: the result must be reusable",
                        "wrong.bytes: the result must be reusable",
                        "wrong.reader: the result must be reusable",
                        "wrong.future: the outcome of a java.util.concurrent.Future cannot be followed",
                        "wrong.publisher: the outcome of a org.reactivestreams.Publisher",
                        "wrong.numbers: ttl must be a positive duration with a unit, such as \"10m\" or \"PT10M\", but is \"600\"",
                        "wrong.numbers: maxWait must be",
                        "wrong.numbers: maxSize must be at least 1, but is -1",
                        "\"${missing}\". Define that property",
                        "wrong.refresh: refreshAfter must be shorter than the ttl PT1M, but is PT2M",
                        "cannot have scope REQUEST",
                        "wrong.stale: staleOnError counts from expiry",
                        "wrong.stale: tags must be names",
                        "wrong.names: key = \"#skew\" names #skew, which is no parameter. Use one of [sku]",
                        "wrong.names: condition = \"#sku ==\" must be valid SpEL",
                        "has the bare name sku. Write #sku",
                        "names #result, which is not known",
                        "assigns a value",
                        "names #p1, which is no parameter",
                        "no.Such",
                        "but names \"tennant\"",
                        "wrong.reactive: scope TRANSACTION cannot work on a publisher",
                        "wrong.cluster: scope CLUSTER needs a ttl",
                        "so it cannot have varyBy [locale]. Pass",
                        "key and condition cannot ask a bean"));
    }

    @Test
    void scopeWhoseLibraryIsAbsentIsRefused() {
        Apps.with(Scoped.class)
                .withClassLoader(new FilteredClassLoader(
                        "org.springframework.web",
                        "org.springframework.transaction",
                        "org.springframework.security",
                        "org.springframework.data"))
                .run(Apps.refused(
                        "needs spring-web", "needs spring-tx", "needs Spring Security", "needs Spring Data Redis"));
    }

    @Test
    void beanOfUnknownTypeIsCheckedWhenItIsMade() {
        Apps.with()
                .withBean("late", Object.class, Unreachable::new, definition -> definition.setLazyInit(true))
                .run(context -> {
                    assertThat(context).hasNotFailed();
                    assertThatThrownBy(() -> context.getBean("late"))
                            .rootCause()
                            .hasMessageContaining("late.hidden");
                });
    }

    @Test
    void finalClassIsFineBehindAnInterfaceProxy() {
        Apps.with(Closed.class)
                .withPropertyValues("spring.aop.proxy-target-class=false")
                .run(context -> {
                    Supplier<?> closed = context.getBean(Supplier.class);
                    assertThat(closed.get()).isSameAs(closed.get());
                });
    }

    @Test
    void failureAnalyzerShowsTheReport(CapturedOutput output) {
        assertThatThrownBy(() -> new Boot(WebApplicationType.NONE, List.of(Closed.class)))
                .hasMessageContaining("closed.get");

        assertThat(output.getAll())
                .containsSubsequence("APPLICATION FAILED TO START", "closed.get: a proxy cannot reach");
    }

    @Test
    void beanWithoutItsProxyDrawsAWarning(CapturedOutput output) {
        Apps.with(Fine.class).run(context -> assertThat(output.getAll()).doesNotContain("has no Once proxy"));
        Apps.with(Fine.class, Eager.class)
                .run(context -> assertThat(output.getAll()).contains("Bean fine has no Once proxy"));
        Apps.with()
                .withInitializer(context -> context.getBeanFactory().registerSingleton("ready", new Fine()))
                .run(context -> assertThat(output.getAll()).contains("Bean ready has no Once proxy"));
    }

    @Test
    void tagThatNoBeanHasOnlyWarns(CapturedOutput output) {
        Apps.with(Fine.class).run(context -> {
            context.getBean(Fine.class).write();
            assertThat(output.getAll()).contains("fine.write: no method here has the tag \"elsewhere\"");
        });
    }

    @Test
    void namesWithoutCompiledParameterNamesPointToTheFlagAndToPositions(@TempDir Path folder) throws Exception {
        Path source = Files.writeString(
                folder.resolve("Bare.java"),
                "public class Bare { @dev.once.Once(key = \"#sku\") public void quote(String sku) {} }");
        assertThat(javax.tools.ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", source.toString()))
                .isZero();

        try (var loader = new java.net.URLClassLoader(
                new java.net.URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
            Apps.with(loader.loadClass("Bare")).run(Apps.refused("bare.quote", "-parameters", "#p0"));
        }
    }
}
