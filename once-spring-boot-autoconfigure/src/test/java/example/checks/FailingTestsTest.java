package example.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import dev.once.Once;
import dev.once.autoconfigure.OnceAutoConfiguration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.testkit.engine.EngineTestKit;
import org.junit.platform.testkit.engine.Events;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.test.context.TestPropertySource;
import org.springframework.test.context.junit.jupiter.SpringJUnitConfig;

/** Runs the nested class as a user's test. */
class FailingTestsTest {

    record Quote(int cents) {}

    static class Quotes {
        static volatile int cents;

        @Once
        public Quote quote() {
            return new Quote(cents);
        }
    }

    @SpringJUnitConfig(Quotes.class)
    @ImportAutoConfiguration(OnceAutoConfiguration.class)
    @TestPropertySource(properties = "once.test.verify=true")
    static class UsersCase {
        @Autowired
        Quotes quotes;

        @Test
        void rightHit() {
            assertThat(quotes.quote()).isEqualTo(quotes.quote());
        }

        @Test
        void wrongHit() {
            quotes.quote();
            Quotes.cents++;
            assertThat(quotes.quote().cents()).isEqualTo(Quotes.cents);
        }

        @Test
        void wrongHitOnAThreadThatSwallowsEverything() {
            quotes.quote();
            Quotes.cents++;
            assertThat(CompletableFuture.supplyAsync(quotes::quote)
                            .handle((quote, failure) -> "done")
                            .join())
                    .isEqualTo("done");
        }
    }

    @Test
    void exactlyTheTestsWithAWrongHitFail() {
        Events events = EngineTestKit.engine("junit-jupiter")
                .selectors(selectClass(UsersCase.class))
                .execute()
                .allEvents();

        assertThat(events.failed().map(event -> event.getTestDescriptor().getDisplayName()))
                .containsExactlyInAnyOrder("wrongHit()", "wrongHitOnAThreadThatSwallowsEverything()");
        assertThat(events.failed()
                        .map(event -> event.getRequiredPayload(TestExecutionResult.class)
                                .getThrowable()
                                .orElseThrow()
                                .getMessage()))
                .allSatisfy(
                        message -> assertThat(message).contains("Quotes.quote", "differs in cents", "usual causes"));
    }
}
