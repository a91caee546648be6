package example.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import example.support.Apps;
import example.support.Body;
import example.support.Database;
import java.util.function.BooleanSupplier;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.Advisor;
import org.springframework.aop.framework.ProxyFactoryBean;
import org.springframework.aop.support.AopUtils;
import org.springframework.aop.support.NameMatchMethodPointcutAdvisor;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.aop.AopAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ProxyType;
import org.springframework.context.annotation.Proxyable;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** What the starter does to beans that do not use it. Boot's AOP auto-configuration is absent unless a test adds it. */
class OtherProxiesTest {

    @Transactional
    static class Open implements BooleanSupplier {

        @Override
        public boolean getAsBoolean() {
            return TransactionSynchronizationManager.isActualTransactionActive();
        }
    }

    static final class FinalClass extends Open {}

    static class FinalMethod extends Open {

        @Override
        public final boolean getAsBoolean() {
            return super.getAsBoolean();
        }
    }

    @Proxyable(ProxyType.INTERFACES)
    static class AsksForInterfaces extends Open {}

    static class Memoized implements Runnable {

        @Override
        public final void run() {}

        @Once
        public Object value() {
            return new Object();
        }
    }

    @ParameterizedTest
    @ValueSource(classes = {FinalClass.class, FinalMethod.class, AsksForInterfaces.class})
    void beanThatSuitsNoClassProxyIsAdvisedThroughItsInterface(Class<?> type) {
        Apps.with(Database.class, type).run(context -> {
            BooleanSupplier inTransaction = context.getBean(BooleanSupplier.class);

            assertThat(inTransaction).matches(AopUtils::isJdkDynamicProxy).matches(BooleanSupplier::getAsBoolean);
        });
    }

    @Test
    void otherBeansCanBeInjectedByClass() {
        Apps.with(Database.class, Open.class, Memoized.class).run(context -> {
            assertThat(context.getBean(Open.class).getAsBoolean()).isTrue();
            assertThat(context.getBean(Memoized.class).value())
                    .isSameAs(context.getBean(Memoized.class).value());
        });
    }

    static class ProxiedByHand {

        @Bean
        static Advisor counter(Body body) {
            var advisor = new NameMatchMethodPointcutAdvisor((MethodInterceptor) call -> {
                body.run();
                return call.proceed();
            });
            advisor.setMappedName("getAsBoolean");
            return advisor;
        }

        @Bean
        static ProxyFactoryBean counted() {
            ProxyFactoryBean factory = new ProxyFactoryBean();
            factory.setTarget(new Open());
            factory.setInterceptorNames("counter");
            return factory;
        }
    }

    @ParameterizedTest
    @CsvSource({"true, 2", "false, 1"})
    void bootAppliesAnAdvisorBeanAgainUnlessItsAopIsOff(boolean auto, int runs) {
        Apps.with(Body.class, ProxiedByHand.class)
                .withConfiguration(AutoConfigurations.of(AopAutoConfiguration.class))
                .withPropertyValues("spring.aop.auto=" + auto)
                .run(context -> {
                    context.getBean("counted", BooleanSupplier.class).getAsBoolean();

                    assertThat(context.getBean(Body.class).runs()).isEqualTo(runs);
                });
    }
}
