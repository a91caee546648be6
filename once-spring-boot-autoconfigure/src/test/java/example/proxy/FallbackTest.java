package example.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.spring.proxy.ProxyInspector;
import example.support.Apps;
import example.support.Body;
import io.github.resilience4j.circuitbreaker.annotation.CircuitBreaker;
import io.github.resilience4j.retry.annotation.Retry;
import io.github.resilience4j.spring6.circuitbreaker.configure.CircuitBreakerConfiguration;
import io.github.resilience4j.spring6.circuitbreaker.configure.CircuitBreakerConfigurationProperties;
import io.github.resilience4j.spring6.retry.configure.RetryConfiguration;
import io.github.resilience4j.spring6.retry.configure.RetryConfigurationProperties;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.aop.AopAutoConfiguration;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Scope;

@ExtendWith(OutputCaptureExtension.class)
class FallbackTest {

    private final CircuitBreakerConfigurationProperties breakers = new CircuitBreakerConfigurationProperties();

    static class Rates {

        @Autowired
        Body body;

        @Once
        @CircuitBreaker(name = "rates", fallbackMethod = "guess")
        public int rate() {
            return body.run();
        }

        @Once
        @CircuitBreaker(name = "rates")
        public int withoutFallback() {
            return body.run();
        }

        @CircuitBreaker(name = "rates", fallbackMethod = "guess")
        public int notMemoized() {
            return body.run();
        }

        int guess(Exception failure) {
            return -1;
        }
    }

    @Scope("prototype")
    @Retry(name = "stock", fallbackMethod = "guess")
    static class Stock {

        @Once
        public int level() {
            return 1;
        }

        int guess(Exception failure) {
            return -1;
        }
    }

    private ApplicationContextRunner runner(Class<?> bean) {
        return Apps.with(Body.class, bean, CircuitBreakerConfiguration.class, RetryConfiguration.class)
                .withConfiguration(AutoConfigurations.of(AopAutoConfiguration.class))
                .withBean(CircuitBreakerConfigurationProperties.class, () -> breakers)
                .withBean(RetryConfigurationProperties.class);
    }

    private static List<Integer> failThenRecover(Rates rates, Body body) {
        body.failNext(new IllegalStateException());
        return List.of(rates.rate(), rates.rate(), rates.rate());
    }

    @Test
    void fallbackThatIsStoredDrawsAWarning(CapturedOutput output) {
        runner(Rates.class).run(context -> {
            assertThat(failThenRecover(context.getBean(Rates.class), context.getBean(Body.class)))
                    .containsOnly(-1);
            assertThat(output.getAll())
                    .containsOnlyOnce("the fallback of")
                    .contains("rates.rate:", "@CircuitBreaker", "staleOnError");
        });
    }

    @Test
    void fallbackOrderedBeforeOnceIsNotStored(CapturedOutput output) {
        breakers.setCircuitBreakerAspectOrder(1000);
        runner(Rates.class).run(context -> {
            assertThat(failThenRecover(context.getBean(Rates.class), context.getBean(Body.class)))
                    .containsExactly(-1, 2, 2);
            assertThat(output.getAll()).doesNotContain("the fallback of");
        });
    }

    @Test
    void fallbackOnAPrototypesClassWarnsOnce(CapturedOutput output) {
        runner(Stock.class).run(context -> {
            context.getBean(Stock.class);
            context.getBean(Stock.class);

            assertThat(output.getAll()).containsOnlyOnce("stock.level: the fallback of its @Retry");
        });
    }

    @Test
    void nothingIsInspectedWithoutTheLibraries() {
        Apps.with()
                .withClassLoader(new FilteredClassLoader("io.github.resilience4j", "org.springframework.security"))
                .run(context -> assertThat(context).doesNotHaveBean(ProxyInspector.class));
    }
}
