package example.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.once.Once;
import example.support.Apps;
import example.support.Body;
import example.support.Database;
import jakarta.validation.ConstraintViolationException;
import jakarta.validation.constraints.Size;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.resilience.annotation.EnableResilientMethods;
import org.springframework.resilience.annotation.Retryable;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.validation.annotation.Validated;
import org.springframework.validation.beanvalidation.MethodValidationPostProcessor;

class AdviceOrderTest {

    private final ApplicationContextRunner runner = runner(Guarded.class);

    @EnableMethodSecurity
    static class Guarded {}

    @EnableMethodSecurity(offset = 1000)
    static class GuardedLater {}

    private static ApplicationContextRunner runner(Class<?> security) {
        return Apps.with(security, Secured.class, Database.class, Body.class, Vault.class, Outer.class);
    }

    @EnableResilientMethods
    static class Secured {

        @Bean
        static MethodValidationPostProcessor validation() {
            MethodValidationPostProcessor validation = new MethodValidationPostProcessor();
            validation.setProxyTargetClass(true);
            return validation;
        }
    }

    @Validated
    static class Vault {

        @Autowired
        Body body;

        @Once
        @Transactional
        @PreAuthorize("hasRole('ADMIN')")
        public int secret() {
            return body.run();
        }

        @Once
        @PostFilter("filterObject == authentication.name")
        public List<String> owners() {
            body.run();
            return new ArrayList<>(List.of("ann", "bob"));
        }

        @Once
        @PostFilter("filterObject.key == authentication.name")
        public SortedMap<String, Integer> balances() {
            return new TreeMap<>(Map.of("ann", 1, "bob", 2));
        }

        @Once
        public List<String> everyone() {
            return new ArrayList<>(List.of("ann", "bob"));
        }

        @Once
        public ConcurrentMap<String, Integer> accounts() {
            return new ConcurrentHashMap<>(Map.of("ann", 1, "bob", 2));
        }

        @Once
        @PostFilter("filterObject == authentication.name")
        public Queue<String> waiting() {
            return new ConcurrentLinkedQueue<>(List.of("ann", "bob"));
        }

        @Once(key = "'same'")
        public int checked(@Size(max = 1) String text) {
            return body.run();
        }

        @Once
        @Retryable(delay = 1)
        public int flaky() {
            return body.run();
        }
    }

    static class Outer {

        @Autowired
        Vault vault;

        @PostFilter("filterObject == authentication.name")
        public List<String> passedOn() {
            return vault.everyone();
        }

        @PostFilter("filterObject.key == authentication.name")
        public ConcurrentMap<String, Integer> accounts() {
            return vault.accounts();
        }

        @PostFilter("true")
        public ArrayBlockingQueue<String> bounded() {
            return new ArrayBlockingQueue<>(1);
        }

        @PostFilter("true")
        public Collection<Integer> amounts() {
            return new HashMap<>(Map.of("a", 1, "b", 1)).values();
        }

        @Once
        public int viaVault() {
            return vault.secret();
        }
    }

    private static void signIn(String name, String role) {
        SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken(name, "", role));
    }

    @AfterEach
    void signOut() {
        SecurityContextHolder.clearContext();
    }

    @Test
    void hitPassesItsMethodsSecurityCheckAndTakesNoConnection() {
        runner.run(context -> {
            Vault vault = context.getBean(Vault.class);
            signIn("ann", "ROLE_ADMIN");
            vault.secret();
            int connections = context.getBean(Database.class).connections.get();

            assertThat(vault.secret()).isEqualTo(1);
            assertThat(context.getBean(Database.class).connections).hasValue(connections);
            signIn("bob", "ROLE_USER");
            assertThatThrownBy(vault::secret).isInstanceOf(AccessDeniedException.class);
        });
    }

    @Test
    void hitSkipsValidation() {
        runner.run(context -> {
            Vault vault = context.getBean(Vault.class);
            assertThatThrownBy(() -> vault.checked("long")).isInstanceOf(ConstraintViolationException.class);
            assertThat(List.of(vault.checked("a"), vault.checked("long"))).containsOnly(1);
        });
    }

    @Test
    void checkOfABeanThatTheBodyCallsHoldsForEachUser() {
        runner.run(context -> {
            Outer outer = context.getBean(Outer.class);
            signIn("ann", "ROLE_ADMIN");
            assertThat(List.of(outer.viaVault(), outer.viaVault())).containsOnly(1);

            signIn("bob", "ROLE_USER");
            assertThatThrownBy(outer::viaVault).isInstanceOf(AccessDeniedException.class);
        });
    }

    @ParameterizedTest
    @ValueSource(classes = {Guarded.class, GuardedLater.class})
    void postFilterGetsACopy(Class<?> security) {
        runner(security).run(context -> {
            Vault vault = context.getBean(Vault.class);
            for (String user : List.of("ann", "bob", "ann")) {
                signIn(user, "ROLE_USER");
                assertThat(vault.owners()).containsExactly(user);
                assertThat(context.getBean(Outer.class).passedOn()).containsExactly(user);
                assertThat(vault.balances()).containsOnlyKeys(user);
                assertThat(vault.waiting()).containsExactly(user);
                assertThat(context.getBean(Outer.class).accounts()).containsOnlyKeys(user);
            }
            assertThat(context.getBean(Body.class).runs()).isEqualTo(1);
            assertThat(context.getBean(Outer.class).amounts()).containsExactly(1, 1);
        });
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void postFilterOnAResultThatCannotBeCopiedWarns(CapturedOutput output) {
        runner.run(context -> {
            signIn("ann", "ROLE_USER");
            Outer outer = context.getBean(Outer.class);

            assertThat(List.of(outer.bounded(), outer.bounded())).allMatch(Queue::isEmpty);
            assertThat(output.getAll()).containsOnlyOnce("Outer.bounded edits its result in place");
        });
    }

    @Test
    void retryableWrapsOnce() {
        runner.run(context -> {
            context.getBean(Body.class).failNext(new IllegalStateException());

            assertThat(List.of(
                            context.getBean(Vault.class).flaky(),
                            context.getBean(Vault.class).flaky()))
                    .containsOnly(2);
            assertThat(Apps.counts(context, "vault", "flaky")).containsExactly(1L, 2L, 0L, 0L);
        });
    }
}
