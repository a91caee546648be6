package example.users;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceFlush;
import example.support.Apps;
import example.support.Body;
import example.support.Tenant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationToken;
import reactor.core.publisher.Mono;

@ExtendWith(OutputCaptureExtension.class)
class VaryByTest {

    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Body.class, Tenant.class, Inbox.class);
    private final Inbox inbox = context.getBean(Inbox.class);
    private final Tenant tenant = context.getBean(Tenant.class);

    static class Inbox {

        @Autowired
        Body body;

        @Once(varyBy = "principal")
        public int mine() {
            return body.run();
        }

        @Once(varyBy = {"tenant", "locale"})
        public int ours(String folder) {
            return body.run();
        }

        @Once(varyBy = {"principal", "tenant"})
        public Mono<Integer> reactive() {
            return Mono.fromSupplier(body::run);
        }

        @OnceFlush(method = "ours", key = "#folder")
        public void write(String folder) {}
    }

    @AfterEach
    void close() {
        SecurityContextHolder.clearContext();
        LocaleContextHolder.resetLocaleContext();
        context.close();
    }

    private int mineAs(Authentication user) {
        SecurityContextHolder.getContext().setAuthentication(user);
        return inbox.mine();
    }

    private static Authentication user(String name, String... roles) {
        return new TestingAuthenticationToken(name, "", roles);
    }

    private static Authentication token(String issuer) {
        return new JwtAuthenticationToken(
                Jwt.withTokenValue(UUID.randomUUID().toString())
                        .header("alg", "none")
                        .subject("ann")
                        .issuer(issuer)
                        .build(),
                List.of());
    }

    @Test
    void principalIsNameAuthoritiesAndIssuer() {
        assertThat(Stream.of(
                                user("ann", "A", "B"),
                                user("ann", "B", "A"),
                                user("bob", "A", "B"),
                                user("ann", "A"),
                                token("one"),
                                token("two"),
                                token("one"))
                        .map(this::mineAs))
                .containsExactly(1, 1, 2, 3, 4, 5, 4);
    }

    @Test
    void unknownUserSharesWithNobody() {
        Authentication anonymous =
                new AnonymousAuthenticationToken("key", "anonymous", AuthorityUtils.createAuthorityList("A"));
        Authentication unverified = new TestingAuthenticationToken("ann", "");

        assertThat(Stream.of(null, null, anonymous, anonymous, unverified, unverified)
                        .map(this::mineAs))
                .doesNotHaveDuplicates();
        assertThat(List.of(inbox.ours("in"), inbox.ours("in"))).doesNotHaveDuplicates();
        assertThat(Apps.counts(context, "inbox", "mine")).containsExactly(0L, 0L, 0L, 6L);
    }

    @Test
    void tenantsAndLocalesStayApartAndOneKeyIsFlushedForAllOfThem() {
        Supplier<List<Integer>> calls = () -> Stream.of("acme en in", "zeta en in", "acme de in", "acme en out")
                .map(call -> {
                    String[] parts = call.split(" ");
                    LocaleContextHolder.setLocale(Locale.forLanguageTag(parts[1]));
                    return tenant.as(parts[0], () -> inbox.ours(parts[2]));
                })
                .toList();

        assertThat(List.of(calls.get(), calls.get())).containsOnly(List.of(1, 2, 3, 4));
        inbox.write("in");
        assertThat(calls.get()).containsExactly(5, 6, 7, 4);
    }

    @Test
    void publisherReadsThemAtSubscriptionAndTheUserFromTheSubscribersContext(CapturedOutput output) {
        SecurityContextHolder.getContext().setAuthentication(user("the thread's user", "A"));
        Mono<Integer> shared = tenant.as("the assembler's tenant", inbox::reactive);
        BiFunction<String, String, Integer> as = (name, company) -> tenant.as(
                company,
                () -> shared.contextWrite(ReactiveSecurityContextHolder.withAuthentication(user(name, "A")))
                        .block());

        assertThat(List.of(
                        as.apply("ann", "acme"),
                        as.apply("bob", "acme"),
                        as.apply("ann", "zeta"),
                        as.apply("ann", "acme")))
                .containsExactly(1, 2, 3, 1);
        assertThat(tenant.as("acme", () -> shared.repeat(1).collectList().block()).stream())
                .doesNotHaveDuplicates();
        assertThat(output.getAll()).containsOnlyOnce("context has no principal");
        Mono<Integer> signedOut = shared.contextWrite(ReactiveSecurityContextHolder.withSecurityContext(Mono.empty()));
        assertThat(tenant.as("acme", () -> signedOut.repeat(1).collectList().block()).stream())
                .doesNotHaveDuplicates();
    }

    @Test
    void repeatedAuthorityMakesNoOtherUser() {
        assertThat(Stream.of(user("ann", "A", "B"), user("ann", "B", "A", "B"), user("ann", "A", "A"))
                        .map(this::mineAs))
                .containsExactly(1, 1, 2);
    }

    @Test
    void userWhoseAuthoritiesChangeInPlaceGetsAnotherResult() {
        List<GrantedAuthority> authorities = AuthorityUtils.createAuthorityList("A");
        Authentication ann = new TestingAuthenticationToken("ann", "", "A") {
            @Override
            public List<GrantedAuthority> getAuthorities() {
                return authorities;
            }
        };
        int before = mineAs(ann);

        authorities.set(0, () -> "B");

        assertThat(List.of(before, mineAs(ann), mineAs(user("ann", "A")))).containsExactly(1, 2, 1);
    }

    @Test
    void authorityWithoutATextStandsForItself() {
        record Limit(int amount) implements GrantedAuthority {
            @Override
            public String getAuthority() {
                return null;
            }
        }

        assertThat(Stream.of(10, 20, 10)
                        .map(amount -> mineAs(new TestingAuthenticationToken("ann", "", List.of(new Limit(amount))))))
                .containsExactly(1, 2, 1);
    }
}
