package example.flush;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.once.Once;
import dev.once.OnceCache;
import example.support.Apps;
import example.support.Body;
import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ConfigurableApplicationContext;

class OnceCacheTest {

    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Body.class, Quotes.class, Rates.class);
    private final Quotes quotes = context.getBean(Quotes.class);
    private final Rates rates = context.getBean(Rates.class);
    private final Body body = context.getBean(Body.class);
    private final OnceCache cache = context.getBean(OnceCache.class);

    @Once(tags = "money")
    @Retention(RetentionPolicy.RUNTIME)
    @interface Remembered {}

    interface Source<K> {
        @Remembered
        int rate(K currency);
    }

    static class Rates implements Source<String> {

        @Autowired
        Body body;

        @Override
        public int rate(String currency) {
            return body.run();
        }
    }

    static class Quotes {

        @Autowired
        Body body;

        @Once(tags = "money")
        public int quote(String sku) {
            return body.run();
        }

        @Once
        public int quote(long id) {
            return body.run();
        }

        @Once
        public int quote(CharSequence sku) {
            return body.run();
        }

        @Once
        public int several(int first, String... more) {
            return body.run();
        }

        @Once
        public int array(String[] skus) {
            return body.run();
        }

        @Once
        public String nothing() {
            body.run();
            return null;
        }

        @Once
        public void effect() throws IOException {
            body.run();
        }

        @Once
        public Object anything(Supplier<Object> result) {
            body.run();
            return result.get();
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    @Test
    void nullAndVoidAreRemembered() throws IOException {
        assertThat(quotes.nothing()).isNull();
        assertThat(quotes.nothing()).isNull();
        quotes.effect();
        quotes.effect();

        assertThat(body.runs()).isEqualTo(2);
    }

    @Test
    void failureReachesTheCallerAsThrownAndIsNotStored() throws IOException {
        for (Throwable failure : List.of(new IOException(), new IllegalStateException(), new AssertionError())) {
            body.failNext(failure);
            assertThatThrownBy(quotes::effect).isSameAs(failure);
        }
        quotes.effect();

        assertThat(body.runs()).isEqualTo(4);
    }

    @Test
    void singleUseResultBehindObjectIsNotStored() {
        Supplier<Object> stream = () -> Stream.of(1);

        assertThat(quotes.anything(stream)).isNotSameAs(quotes.anything(stream));
    }

    @Test
    void futureBehindObjectIsForgottenWhenItFails() {
        Supplier<Object> future = CompletableFuture::new;
        CompletableFuture<?> first = (CompletableFuture<?>) quotes.anything(future);

        assertThat(quotes.anything(future)).isSameAs(first);
        first.completeExceptionally(new IOException());
        assertThat(quotes.anything(future)).isNotSameAs(first);
    }

    @Test
    void storeHolds10000EntriesByDefault() {
        IntStream.range(0, 10_500).forEach(quotes::quote);

        assertThat(cache.count()).isEqualTo(10_000);
    }

    @Test
    void annotationWorksOnAGenericInterfaceAndThroughAnotherAnnotation() {
        Source<String> source = rates;

        assertThat(List.of(source.rate("EUR"), rates.rate("EUR"))).containsOnly(1);
    }

    @Test
    void overloadsShareTheirNameAndFiguresButNoResults() {
        assertThat(List.of(quotes.quote("A"), quotes.quote((CharSequence) "A"), quotes.quote("A")))
                .containsExactly(1, 2, 1);
        assertThat(Apps.counts(context, "quotes", "quote")).containsExactly(1L, 2L, 0L, 0L);
        assertThat(cache.flush("quotes", "quote")).isEqualTo(2);
    }

    @Test
    void eachFlushReachesWhatItNamesAndCountsIt() {
        Runnable fill = () -> List.of(quotes.quote("A"), quotes.quote("B"), quotes.several(1), rates.rate("EUR"));
        List<LongSupplier> flushes = List.of(
                () -> cache.flush("quotes", "quote"),
                () -> cache.flush("quotes"),
                () -> cache.flush("rates"),
                () -> cache.flushTag("money"));

        assertThat(flushes.stream().map(flush -> {
                    fill.run();
                    return List.of(flush.getAsLong(), cache.count());
                }))
                .containsExactly(List.of(2L, 2L), List.of(3L, 1L), List.of(1L, 3L), List.of(3L, 1L));
        assertThat(cache.flush()).isEqualTo(1);
    }

    @Test
    void forgetCallTakesArgumentsAsTheMethodDoes() {
        quotes.quote(7);
        quotes.quote((String) null);
        quotes.several(1, "a", "b");
        quotes.several(2);
        quotes.array(new String[] {"a"});
        quotes.nothing();

        assertThat(List.of(
                        cache.forgetCall(quotes, "quote", 8),
                        cache.forgetCall(quotes, "quote", 7),
                        cache.forgetCall(quotes, "quote", (Object[]) null),
                        cache.forgetCall(quotes, "several", 1, "a", "b"),
                        cache.forgetCall(quotes, "several", 2),
                        cache.forgetCall(quotes, "array", (Object[]) new String[] {"a"}),
                        cache.forgetCall(quotes, "nothing")))
                .containsExactly(0L, 1L, 1L, 1L, 1L, 1L, 1L);
    }

    @Test
    void unknownNamesAreRefusedWithTheKnownOnes() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> cache.flush("qoutes"))
                .withMessageContainingAll("qoutes", "quotes, rates");
        assertThatIllegalArgumentException().isThrownBy(() -> cache.disable("")).withMessageContaining("quotes, rates");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> cache.isEnabled("x\ny"))
                .withMessageContaining("x?y");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> cache.flush("rates", "x"))
                .withMessageContaining("[rate]");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> cache.flushTag("x"))
                .withMessageContaining("[money]");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> cache.forgetCall(rates, "x"))
                .withMessageContaining("[rate]");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> cache.forgetCall(rates, "rate", "s3cret", 1))
                .withMessageContaining("[java.lang.String, java.lang.Integer]")
                .withMessageNotContaining("s3cret");
    }

    @Test
    void disableReadsAndStoresNothingAndKeepsEntries() {
        quotes.quote("A");
        cache.disable("quotes");

        assertThat(List.of(quotes.quote("A"), quotes.quote("B"), rates.rate("EUR"), rates.rate("EUR")))
                .containsExactly(2, 3, 4, 4);
        cache.enable("quotes");
        assertThat(List.of(quotes.quote("A"), quotes.quote("B"))).containsExactly(1, 5);
        assertThat(Apps.counts(context, "quotes", "quote")).containsExactly(1L, 2L, 0L, 2L);
    }

    @Test
    void flushAppliesWhileDisabled() {
        quotes.quote("A");
        cache.disable();

        assertThat(cache.flush("quotes")).isEqualTo(1);
        cache.enable();
        assertThat(quotes.quote("A")).isEqualTo(2);
    }

    @Test
    void beanIsMemoizedOnlyWhenBothSwitchesAreOn() {
        cache.disable();
        cache.disable("rates");
        cache.enable("quotes");

        assertThat(List.of(cache.isEnabled(), cache.isEnabled("quotes"), quotes.quote("A") == quotes.quote("A")))
                .containsOnly(false);
        cache.enable();
        assertThat(List.of(cache.isEnabled(), cache.isEnabled("quotes"), cache.isEnabled("rates")))
                .containsExactly(true, true, false);
    }
}
