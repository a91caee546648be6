package example.full;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.once.Once;
import dev.once.autoconfigure.OnceAutoConfiguration;
import jakarta.annotation.security.RolesAllowed;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.access.annotation.Secured;
import org.springframework.security.access.prepost.PostAuthorize;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.config.annotation.method.configuration.EnableGlobalMethodSecurity;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.config.annotation.method.configuration.EnableReactiveMethodSecurity;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.util.ClassUtils;
import reactor.core.publisher.Mono;

/** Each set-up would put Spring Security inside Once if their orders decided. */
@Tag("own-context")
@SuppressWarnings("deprecation")
class SecurityOrderTest {

    private final ApplicationContextRunner runner =
            new ApplicationContextRunner().withConfiguration(AutoConfigurations.of(OnceAutoConfiguration.class));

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

    static class Vault implements Runnable {

        @Override
        public void run() {}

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

        @Once
        @PreAuthorize("hasRole('ADMIN')")
        public Mono<Object> later() {
            return Mono.fromSupplier(Object::new);
        }
    }

    @AfterEach
    void signOut() {
        SecurityContextHolder.clearContext();
    }

    @Test
    void hitPassesTheLegacyChecks() {
        assumeLegacySupport();
        runner.withUserConfiguration(Legacy.class, Vault.class).run(SecurityOrderTest::assertEveryCheck);
    }

    @Test
    void hitPassesChecksWithAnOffset() {
        runner.withUserConfiguration(Late.class, Vault.class).run(SecurityOrderTest::assertEveryCheck);
    }

    @Test
    void hitPassesTheChecksDespiteALowOrder() {
        runner.withUserConfiguration(Current.class, Vault.class)
                .withPropertyValues("once.order=1")
                .run(SecurityOrderTest::assertEveryCheck);
    }

    @Test
    void subscriberPassesTheCheckDespiteALowOrder() {
        runner.withUserConfiguration(Reactive.class, Vault.class)
                .withPropertyValues("once.order=1")
                .run(SecurityOrderTest::assertReactiveCheck);
    }

    @Test
    void subscriberPassesTheLegacyCheck() {
        assumeLegacySupport();
        runner.withUserConfiguration(LegacyReactive.class, Vault.class).run(SecurityOrderTest::assertReactiveCheck);
    }

    /** Spring Security 7 moved it to a jar that this application does not have. */
    private static void assumeLegacySupport() {
        assumeTrue(ClassUtils.isPresent("org.springframework.security.access.AccessDecisionManager", null));
    }

    private static void assertEveryCheck(ApplicationContext context) {
        Vault vault = context.getBean(Vault.class);
        Stream.<Supplier<Object>>of(vault::before, vault::after, vault::secured, vault::allowed)
                .forEach(SecurityOrderTest::assertGuardedHit);
        for (String user : List.of("ann", "bob", "ann")) {
            signIn(user, "ROLE_USER");
            assertThat(vault.owners()).containsExactly(user);
        }
    }

    private static void assertReactiveCheck(ApplicationContext context) {
        assertGuardedHit(() -> context.getBean(Vault.class)
                .later()
                .contextWrite(ReactiveSecurityContextHolder.withAuthentication(
                        SecurityContextHolder.getContext().getAuthentication()))
                .block());
    }

    private static void assertGuardedHit(Supplier<Object> call) {
        signIn("ann", "ROLE_ADMIN");
        Object first = call.get();
        signIn("cat", "ROLE_ADMIN");
        assertThat(call.get()).isSameAs(first);
        signIn("bob", "ROLE_USER");
        assertThatThrownBy(call::get).isInstanceOf(AccessDeniedException.class);
    }

    private static void signIn(String name, String role) {
        SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken(name, "", role));
    }
}
