package example.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.autoconfigure.OnceAutoConfiguration;
import dev.once.function.Memo;
import dev.once.test.OnceExtension;
import dev.once.test.OnceTestExecutionListener;
import example.support.Body;
import java.util.List;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.platform.testkit.engine.EngineTestKit;
import org.junit.platform.testkit.engine.Events;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.test.context.TestContext;
import org.springframework.test.context.TestContextManager;
import org.springframework.test.context.TestPropertySource;
import org.springframework.test.context.bean.override.mockito.MockitoBean;
import org.springframework.test.context.junit.jupiter.SpringJUnitConfig;

/** Runs the nested classes as users' tests. Each passes twice only if Once is reset between its two runs. */
class TestSupportTest {

    static class Quotes {

        @Once
        public Object quote() {
            return new Object();
        }
    }

    @SpringJUnitConfig(Quotes.class)
    @ImportAutoConfiguration(OnceAutoConfiguration.class)
    static class SpringCase {

        @RepeatedTest(2)
        void leavesAMess(@Autowired Quotes quotes, @Autowired OnceCache cache) {
            assertThat(cache.count()).isZero();
            assertThat(quotes.quote()).isSameAs(quotes.quote());
            assertThat(Memo.once(Object::new)).isNotNull();
            cache.disable();
        }
    }

    @TestPropertySource(properties = "once.test.reset=false")
    static class OptedOutCase extends SpringCase {}

    @TestPropertySource(properties = "once.enabled=false")
    @SpringJUnitConfig(Quotes.class)
    @ImportAutoConfiguration(OnceAutoConfiguration.class)
    static class ConfiguredOffCase {

        @RepeatedTest(2)
        void turnsItOn(@Autowired OnceCache cache) {
            assertThat(cache.isEnabled()).isFalse();
            cache.enable();
        }
    }

    static class PlainCase {

        @RepeatedTest(2)
        void leavesAMess() {
            assertThat(Memo.cache().count()).isZero();
            Memo.once(Object::new);
            assertThat(Memo.cache().count()).isOne();
            Memo.cache().disable();
        }
    }

    @ExtendWith(OnceExtension.class)
    static class ExtendedCase extends PlainCase {}

    private static List<Long> passedAndFailed(Class<?> test) {
        Events events = EngineTestKit.engine("junit-jupiter")
                .selectors(selectClass(test))
                .execute()
                .testEvents();
        return List.of(events.succeeded().count(), events.failed().count());
    }

    @Test
    void listenerResetsBetweenSpringTests() {
        assertThat(passedAndFailed(SpringCase.class)).containsExactly(2L, 0L);
    }

    @Test
    void listenerRestoresTheConfiguredPositionOfASwitch() {
        assertThat(passedAndFailed(ConfiguredOffCase.class)).containsExactly(2L, 0L);
    }

    @Test
    void propertyTurnsTheListenerOff() {
        assertThat(passedAndFailed(OptedOutCase.class)).containsExactly(1L, 1L);
    }

    @SpringJUnitConfig(Body.class)
    static class NeverStartedCase {}

    @Test
    void listenerStartsNoContext() {
        TestContext test = new TestContextManager(NeverStartedCase.class).getTestContext();
        new OnceTestExecutionListener().afterTestMethod(test);
        new OnceTestExecutionListener().afterTestClass(test);

        assertThat(test.hasApplicationContext()).isFalse();
    }

    @Test
    void extensionResetsBetweenPlainTests() {
        assertThat(passedAndFailed(ExtendedCase.class)).containsExactly(2L, 0L);
        assertThat(passedAndFailed(PlainCase.class)).containsExactly(1L, 1L);
    }

    static class WarmUp {

        WarmUp(Quotes quotes) {
            quotes.quote();
        }
    }

    @SpringJUnitConfig({Quotes.class, WarmUp.class})
    @ImportAutoConfiguration(OnceAutoConfiguration.class)
    static class MockedCase {

        @MockitoBean
        Runnable backend;

        @Test
        void startsEmpty(@Autowired OnceCache cache) {
            assertThat(cache.count()).isZero();
        }
    }

    @Test
    void firstTestWithMocksSeesNothingOfAWarmUp() {
        assertThat(passedAndFailed(MockedCase.class)).containsExactly(1L, 0L);
    }
}
