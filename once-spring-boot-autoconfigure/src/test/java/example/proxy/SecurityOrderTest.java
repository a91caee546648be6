package example.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.once.Once;
import example.support.Apps;
import jakarta.annotation.security.RolesAllowed;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.Advisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.support.DefaultPointcutAdvisor;
import org.springframework.aop.support.annotation.AnnotationMatchingPointcut;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Role;
import org.springframework.context.annotation.Scope;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.access.annotation.Secured;
import org.springframework.security.access.prepost.PostAuthorize;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.authorization.method.AuthorizationManagerBeforeMethodInterceptor;
import org.springframework.security.config.annotation.method.configuration.EnableGlobalMethodSecurity;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.config.annotation.method.configuration.EnableReactiveMethodSecurity;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolder;
import reactor.core.publisher.Mono;

/** Each set-up would put Spring Security inside Once if their orders decided. */
@SuppressWarnings("deprecation")
class SecurityOrderTest {

    private static final String LOW_ORDER = "once.order=1";
    private static final String USUAL_ORDER = "once.enabled=true";

    @EnableGlobalMethodSecurity(prePostEnabled = true, securedEnabled = true, jsr250Enabled = true)
    static class Legacy {}

    @EnableMethodSecurity(securedEnabled = true, jsr250Enabled = true)
    static class Current {}

    @EnableMethodSecurity(securedEnabled = true, jsr250Enabled = true, offset = Integer.MAX_VALUE - 900)
    static class Late {}

    @EnableReactiveMethodSecurity
    static class Reactive {}

    @EnableReactiveMethodSecurity(useAuthorizationManager = false)
    static class LegacyReactive {}

    static class Vault {

        @Once
        @PreAuthorize("hasRole('ADMIN')")
        public Object before() {
            return new Object();
        }

        @Once
        @PostAuthorize("hasRole('ADMIN')")
        public Object after() {
            return new Object();
        }

        @Once
        @Secured("ROLE_ADMIN")
        public Object secured() {
            return new Object();
        }

        @Once
        @RolesAllowed("ADMIN")
        public Object allowed() {
            return new Object();
        }

        @Once
        @PostFilter("filterObject == authentication.name")
        public List<String> owners() {
            return new ArrayList<>(List.of("ann", "bob"));
        }
    }

    @PreAuthorize("hasRole('ADMIN')")
    static class ReactiveVault {

        @Once
        public Mono<Object> secret() {
            return Mono.fromSupplier(Object::new);
        }
    }

    @Scope("prototype")
    static class PrototypeVault extends Vault {}

    static class CircularVault extends Vault {

        @Autowired
        Partner partner;
    }

    static class Partner {

        @Autowired
        void use(Vault vault) {
            assertGuardedHit(vault::before);
        }
    }

    static Stream<Arguments> setUps() {
        return Stream.of(
                Arguments.of(Legacy.class, USUAL_ORDER),
                Arguments.of(Late.class, USUAL_ORDER),
                Arguments.of(Current.class, LOW_ORDER));
    }

    private static void signIn(String name, String role) {
        SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken(name, "", role));
    }

    private static void assertGuardedHit(Supplier<Object> call) {
        signIn("ann", "ROLE_ADMIN");
        Object first = call.get();
        signIn("cat", "ROLE_ADMIN");
        assertThat(call.get()).isSameAs(first);
        signIn("bob", "ROLE_USER");
        assertThatThrownBy(call::get).isInstanceOf(AccessDeniedException.class);
    }

    @AfterEach
    void signOut() {
        SecurityContextHolder.clearContext();
    }

    @ParameterizedTest
    @MethodSource("setUps")
    void hitPassesEveryKindOfCheck(Class<?> security, String order) {
        Apps.with(security, Vault.class).withPropertyValues(order).run(context -> {
            Vault vault = context.getBean(Vault.class);

            Stream.<Supplier<Object>>of(vault::before, vault::after, vault::secured, vault::allowed)
                    .forEach(SecurityOrderTest::assertGuardedHit);
        });
    }

    @ParameterizedTest
    @MethodSource("setUps")
    void eachUserFiltersACopyOfOneResult(Class<?> security, String order) {
        Apps.with(security, Vault.class).withPropertyValues(order).run(context -> {
            for (String user : List.of("ann", "bob", "ann")) {
                signIn(user, "ROLE_USER");
                assertThat(context.getBean(Vault.class).owners()).containsExactly(user);
            }
            assertThat(Apps.figures(context, "vault", "owners").misses.sum()).isOne();
        });
    }

    @ParameterizedTest
    @ValueSource(classes = {Reactive.class, LegacyReactive.class})
    void subscriberPassesTheCheck(Class<?> security) {
        Apps.with(security, ReactiveVault.class).withPropertyValues(LOW_ORDER).run(context -> {
            ReactiveVault vault = context.getBean(ReactiveVault.class);

            assertGuardedHit(() -> vault.secret()
                    .contextWrite(ReactiveSecurityContextHolder.withAuthentication(
                            SecurityContextHolder.getContext().getAuthentication()))
                    .block());
        });
    }

    @Test
    void prototypeIsGuarded() {
        Apps.with(Legacy.class, PrototypeVault.class)
                .run(context -> assertGuardedHit(context.getBean(Vault.class)::before));
    }

    @Test
    void earlyReferenceInACycleIsGuarded() {
        Apps.with(Legacy.class, CircularVault.class, Partner.class)
                .withAllowCircularReferences(true)
                .run(context -> assertThat(context).hasNotFailed());
    }

    private static Vault guardedByHand(boolean frozen) {
        ProxyFactory factory = new ProxyFactory(new Vault());
        factory.addAdvisor(AuthorizationManagerBeforeMethodInterceptor.preAuthorize());
        factory.setFrozen(frozen);
        return (Vault) factory.getProxy();
    }

    @Test
    void checkOnAProxyWithinIsPassed() {
        Apps.with()
                .withBean("vault", Vault.class, () -> guardedByHand(false))
                .run(context -> assertGuardedHit(context.getBean(Vault.class)::before));
    }

    @Test
    void checkOnAFrozenProxyStopsStartUp() {
        Apps.with()
                .withBean("vault", Vault.class, () -> guardedByHand(true))
                .run(Apps.refused("vault", "would skip Spring Security", "frozen"));
    }

    static class LateGuard implements BeanPostProcessor {

        @Override
        public Object postProcessAfterInitialization(Object bean, String name) {
            if (bean instanceof Vault && bean instanceof Advised proxy) {
                proxy.addAdvisor(AuthorizationManagerBeforeMethodInterceptor.preAuthorize());
            }
            return bean;
        }
    }

    @Test
    void checkThatAPostProcessorAddsIsPassed() {
        Apps.with(LateGuard.class, Vault.class).run(context -> assertGuardedHit(context.getBean(Vault.class)::before));
    }

    static class Apart {

        @Once
        public Object open() {
            return new Object();
        }

        @Secured("ROLE_ADMIN")
        public void guarded() {}
    }

    static class Counting {

        static final List<String> CALLS = new ArrayList<>();

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static Advisor counter() {
            var advisor = new DefaultPointcutAdvisor(
                    AnnotationMatchingPointcut.forMethodAnnotation(Once.class), (MethodInterceptor) call -> {
                        CALLS.add(call.getMethod().getName());
                        return call.proceed();
                    });
            advisor.setOrder(2);
            return advisor;
        }
    }

    @Test
    void orderStandsWhereNoMemoizedMethodHasACheck() {
        Apps.with(Current.class, Counting.class, Apart.class)
                .withPropertyValues(LOW_ORDER)
                .run(context -> {
                    context.getBean(Apart.class).open();
                    context.getBean(Apart.class).open();

                    assertThat(Counting.CALLS).containsExactly("open");
                });
    }
}
