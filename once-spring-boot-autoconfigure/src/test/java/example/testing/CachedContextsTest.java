package example.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;
import static org.mockito.Mockito.doReturn;

import dev.once.Once;
import dev.once.OnceFlush;
import dev.once.autoconfigure.OnceAutoConfiguration;
import dev.once.function.Memo;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.testkit.engine.EngineTestKit;
import org.junit.platform.testkit.engine.Events;
import org.mockito.Mockito;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Primary;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.test.context.ContextHierarchy;
import org.springframework.test.context.TestPropertySource;
import org.springframework.test.context.bean.override.convention.TestBean;
import org.springframework.test.context.bean.override.mockito.MockitoBean;
import org.springframework.test.context.bean.override.mockito.MockitoSpyBean;
import org.springframework.test.context.junit.jupiter.SpringJUnitConfig;

/** Runs the nested classes as users' tests, one after another, so that their contexts stay open side by side. */
class CachedContextsTest {

    private static void assertPass(Class<?>... tests) {
        for (Class<?> test : tests) {
            Events events = EngineTestKit.engine("junit-jupiter")
                    .selectors(selectClass(test))
                    .execute()
                    .testEvents();

            assertThat(events.failed().list()).isEmpty();
            assertThat(events.succeeded().list()).isNotEmpty();
        }
    }

    static final class Invoice {

        static boolean isMemoized() {
            return Stream.generate(Invoice::total).limit(2).distinct().count() == 1;
        }

        static Object total() {
            return Memo.once(Object::new);
        }
    }

    static final class Late {

        static Object total() {
            return Memo.once(Object::new);
        }
    }

    static final class Bounded {

        static Object total(int id) {
            return Memo.once(() -> List.of(id));
        }
    }

    static class Backend {

        public int price() {
            return 1;
        }
    }

    @SpringJUnitConfig(Backend.class)
    @ImportAutoConfiguration(OnceAutoConfiguration.class)
    abstract static class SpringCase {}

    static class OnCase extends SpringCase {

        @Test
        void memoizes() {
            assertThat(Invoice.isMemoized()).isTrue();
        }
    }

    @TestPropertySource(properties = "once.enabled=false")
    static class OffCase extends SpringCase {

        @Test
        void runsEachTime() {
            assertThat(Invoice.isMemoized()).isFalse();
        }
    }

    static class PlainCase {

        @Test
        void memoizes() {
            assertThat(Invoice.isMemoized()).isTrue();
        }
    }

    @Test
    void memoFollowsTheSwitchOfEachTestsContext() {
        assertPass(OffCase.class, OnCase.class, OffCase.class, OnCase.class);
    }

    @Test
    void cachedContextLeavesMemoOnForAPlainTest() {
        assertPass(OffCase.class, PlainCase.class);
    }

    @TestPropertySource(
            properties = {
                "once.beans[example.testing.CachedContextsTest$Late].enabled=false",
                "once.beans[example.testing.CachedContextsTest$Bounded].max-size=1"
            })
    static class ConfiguredCase extends OnCase {}

    static class UnconfiguredCase extends SpringCase {

        @Test
        void keepsEveryResult() {
            Late.total();
            Stream.of(1, 2, 3, 4).forEach(Bounded::total);

            assertThat(Memo.cache().count()).isEqualTo(5);
        }
    }

    @Test
    void memoIgnoresTheSettingsOfAnotherCachedContext() {
        assertPass(OnCase.class, ConfiguredCase.class, UnconfiguredCase.class);
    }

    static class Rates {

        @Once(tags = "rates")
        public Object rate() {
            return new Object();
        }
    }

    static class Admin {

        @OnceFlush(tags = "rates")
        public void update() {}
    }

    @SpringJUnitConfig
    @ContextHierarchy({
        @ContextConfiguration(classes = {OnceAutoConfiguration.class, Rates.class}),
        @ContextConfiguration(classes = {OnceAutoConfiguration.class, Admin.class})
    })
    static class HierarchyCase {

        @Test
        void flushesTheParent(@Autowired Rates rates, @Autowired Admin admin) {
            Object before = rates.rate();

            admin.update();

            assertThat(rates.rate()).isNotSameAs(before);
        }
    }

    @Test
    void tagStillReachesTheParentContextInALaterTest() {
        assertPass(HierarchyCase.class, HierarchyCase.class);
    }

    static class Prices {

        @Autowired
        Backend backend;

        @Once
        public int price() {
            return backend.price();
        }
    }

    static class WarmUp {

        WarmUp(Prices prices) {
            prices.price();
        }
    }

    @ContextConfiguration(classes = {Prices.class, WarmUp.class})
    abstract static class WarmCase extends SpringCase {}

    abstract static class Stubbing {

        @Test
        void getsItsStub(@Autowired Backend backend, @Autowired Prices prices) {
            doReturn(7).when(backend).price();

            assertThat(prices.price()).isEqualTo(7);
        }
    }

    @SpringJUnitConfig({Backend.class, Prices.class, WarmUp.class})
    @ImportAutoConfiguration(OnceAutoConfiguration.class)
    abstract static class StubbingCase extends Stubbing {}

    @MockitoBean(types = Backend.class)
    static class MockOnClassCase extends StubbingCase {}

    @MockitoSpyBean(types = Backend.class)
    static class SpyOnClassCase extends StubbingCase {}

    static class Mocks {

        @Bean
        @Primary
        Backend mocked() {
            return Mockito.mock(Backend.class);
        }
    }

    @ContextConfiguration(classes = Mocks.class)
    static class MockAsBeanCase extends StubbingCase {}

    static class NestedCase extends WarmCase {

        @MockitoBean
        Backend backend;

        @Nested
        class Inner extends Stubbing {}
    }

    static class NestedFakeCase extends WarmCase {

        static int price;

        @TestBean
        Backend backend;

        static Backend backend() {
            return new Backend() {
                @Override
                public int price() {
                    return price;
                }
            };
        }

        @Nested
        class Inner {

            @Test
            void getsWhatItSet(@Autowired Prices prices) {
                price = 7;

                assertThat(prices.price()).isEqualTo(7);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            classes = {
                MockOnClassCase.class,
                SpyOnClassCase.class,
                MockAsBeanCase.class,
                NestedCase.class,
                NestedFakeCase.class
            })
    void testWithADoubleSeesNothingOfAWarmUp(Class<?> test) {
        assertPass(test);
    }
}
