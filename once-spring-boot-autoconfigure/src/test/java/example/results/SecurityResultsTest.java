package example.results;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.once.Once;
import dev.once.autoconfigure.OnceAutoConfiguration;
import example.support.Task;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.ProviderManager;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.authentication.dao.DaoAuthenticationProvider;
import org.springframework.security.authorization.method.AuthorizeReturnObject;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.core.userdetails.UserDetailsService;
import reactor.core.publisher.Mono;

/** Results that Spring Security edits after their method has returned. */
@ExtendWith(OutputCaptureExtension.class)
class SecurityResultsTest {

    private final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext(
            Methods.class, AtomicInteger.class, Users.class, Bank.class, Branch.class, OnceAutoConfiguration.class);
    private final AtomicInteger runs = context.getBean(AtomicInteger.class);
    private final Users users = context.getBean(Users.class);
    private final Bank bank = context.getBean(Bank.class);

    @EnableMethodSecurity
    static class Methods {}

    /** Its account is not serializable. */
    static class Customer extends User {
        final Account account = new Account();

        Customer(String name) {
            super(name, "{noop}secret", List.of());
        }
    }

    static class Profile {
        UserDetails user;
    }

    static class Users implements UserDetailsService {
        @Autowired
        AtomicInteger runs;

        @Once
        @Override
        public UserDetails loadUserByUsername(String name) {
            runs.incrementAndGet();
            return User.withUsername(name)
                    .password("{noop}secret")
                    .roles("USER", "ADMIN")
                    .build();
        }

        @Once
        public Optional<Customer> customer(String name) {
            runs.incrementAndGet();
            return Optional.of(new Customer(name));
        }

        @Once
        public Mono<UserDetails> later(String name) {
            return Mono.fromSupplier(() -> loadUserByUsername(name));
        }

        @Once
        public Profile profile(String name) {
            Profile profile = new Profile();
            profile.user = loadUserByUsername(name);
            return profile;
        }

        @Once(varyBy = "principal")
        public int perUser() {
            return runs.incrementAndGet();
        }

        @Once
        public Object untyped(String name) {
            return loadUserByUsername(name);
        }
    }

    public static class Account {
        private final List<Account> linked = new ArrayList<>();

        @PreAuthorize("hasRole('ADMIN')")
        public int balance() {
            return 10;
        }

        @AuthorizeReturnObject
        public List<Account> linked() {
            return linked;
        }
    }

    static class Bank {
        @Autowired
        AtomicInteger runs;

        @Once
        @AuthorizeReturnObject
        public List<Account> accounts() {
            runs.incrementAndGet();
            Account account = new Account();
            account.linked.add(new Account());
            return new ArrayList<>(List.of(account));
        }

        @Once
        @AuthorizeReturnObject
        public List<Account> twenty() {
            runs.incrementAndGet();
            return Stream.generate(Account::new).limit(20).collect(Collectors.toCollection(ArrayList::new));
        }

        @Once
        public Map<String, List<Account>> byOwner() {
            return new HashMap<>(Map.of("ann", new ArrayList<>(List.of(new Account()))));
        }
    }

    static class Branch {
        @Autowired
        Bank bank;

        @AuthorizeReturnObject
        public Map<String, List<Account>> byOwner() {
            return bank.byOwner();
        }
    }

    @AfterEach
    void close() {
        SecurityContextHolder.clearContext();
        context.close();
    }

    private static void signInThrice(UserDetailsService service) {
        ProviderManager manager = new ProviderManager(new DaoAuthenticationProvider(service));
        for (int i = 0; i < 3; i++) {
            var signedIn = manager.authenticate(UsernamePasswordAuthenticationToken.unauthenticated("ann", "secret"));
            assertThat(((UserDetails) signedIn.getPrincipal()).getPassword()).isNull();
        }
    }

    private static void actAs(String role) {
        SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken("ann", "", role));
    }

    @Test
    void erasedPasswordIsNotTheStoredOne() {
        signInThrice(users);
        assertThat(runs).hasValue(1);
    }

    @Test
    void applicationsOwnUserIsCopied() {
        signInThrice(name -> users.customer(name).orElseThrow());
        assertThat(runs).hasValue(1);
    }

    @Test
    void userInAFieldIsCopied() {
        signInThrice(name -> users.profile(name).user);
        assertThat(runs).hasValue(1);
    }

    @Test
    void userWhoseRoleCannotBeReadMakesABypass() {
        GrantedAuthority lazy = () -> {
            throw new IllegalStateException("no session");
        };
        SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken("ann", "", List.of(lazy)));

        assertThat(List.of(users.perUser(), users.perUser())).containsExactly(1, 2);
    }

    @Test
    void userOfAMonoIsCopied() {
        signInThrice(name -> users.later(name).block());
        assertThat(runs).hasValue(1);
    }

    @Test
    void userThatNoTypeAnnouncesIsNotStored(CapturedOutput output) {
        signInThrice(name -> (UserDetails) users.untyped(name));

        assertThat(runs).hasValue(3);
        assertThat(output.getAll()).containsOnlyOnce("whose password Spring Security erases");
    }

    @Test
    void eachCallerHasItsOwnListsSecured() {
        actAs("ROLE_ADMIN");
        bank.accounts().get(0).linked().clear();
        bank.accounts().clear();

        assertThat(bank.accounts().get(0).linked().get(0).balance()).isEqualTo(10);
        assertThat(runs).hasValue(1);
    }

    @Test
    void hitIsStillSecured() {
        actAs("ROLE_ADMIN");
        bank.accounts();
        actAs("ROLE_USER");

        assertThatThrownBy(bank.accounts().get(0)::balance).isInstanceOf(AccessDeniedException.class);
    }

    @Test
    void methodThatPassesAResultOnLeavesItUnedited() {
        actAs("ROLE_USER");
        Account secured = context.getBean(Branch.class).byOwner().get("ann").get(0);

        assertThatThrownBy(secured::balance).isInstanceOf(AccessDeniedException.class);
        assertThat(bank.byOwner().get("ann").get(0)).isExactlyInstanceOf(Account.class);
    }

    @Test
    void fourThreadsEachGetTheWholeList() throws Exception {
        CyclicBarrier together = new CyclicBarrier(4);
        List<Task<Set<Integer>>> callers = Stream.generate(() -> Task.start(() -> {
                    actAs("ROLE_ADMIN");
                    Set<Integer> totals = new HashSet<>();
                    for (int round = 0; round < 50; round++) {
                        together.await(30, TimeUnit.SECONDS);
                        List<Account> accounts = bank.twenty();
                        // All four hold their lists now, and none has read it yet.
                        together.await(30, TimeUnit.SECONDS);
                        totals.add(accounts.stream().mapToInt(Account::balance).sum());
                        accounts.clear();
                    }
                    return totals;
                }))
                .limit(4)
                .toList();

        for (Task<Set<Integer>> caller : callers) {
            assertThat(caller.get()).containsExactly(200);
        }
        assertThat(runs).hasValue(1);
    }
}
