package example.identity;

import static example.support.Users.as;
import static org.assertj.core.api.Assertions.assertThat;

import example.support.Apps;
import example.support.Users;
import java.lang.reflect.Proxy;
import java.time.Instant;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.oauth2.core.DefaultOAuth2AuthenticatedPrincipal;
import org.springframework.security.oauth2.core.oidc.OidcIdToken;
import org.springframework.security.oauth2.core.oidc.user.DefaultOidcUser;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.web.authentication.WebAuthenticationDetails;
import org.springframework.security.web.authentication.switchuser.SwitchUserGrantedAuthority;

/** What tells two users apart, and what does not. */
@ExtendWith(OutputCaptureExtension.class)
class PrincipalsTest {

    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Pages.class, Directory.class);
    private final Pages pages = context.getBean(Pages.class);

    @AfterEach
    void close() {
        context.close();
    }

    static class Directory {
        int lookUps;
    }

    static class Account {
        final Object id;

        Account(Object id) {
            this.id = id;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Account account && id != null && id.equals(account.id);
        }

        @Override
        public int hashCode() {
            return getClass().hashCode();
        }
    }

    static class Admin extends User {
        final transient Object company;
        final String accessToken = UUID.randomUUID().toString();
        final String passwordHash = UUID.randomUUID().toString();

        Admin(Object company) {
            super("admin", UUID.randomUUID().toString(), List.of());
            this.company = company;
        }
    }

    record Holder(Object value) {}

    private static UsernamePasswordAuthenticationToken signedIn(Object principal) {
        return UsernamePasswordAuthenticationToken.authenticated(principal, null, List.of());
    }

    private List<Integer> runsOf(Stream<? extends Authentication> users) {
        return users.map(user -> as(user, pages::declared)).toList();
    }

    /** The runs that answer a user made from "acme", one from "zeta", and one from "acme" again. */
    private List<Integer> runsOf(Function<String, ? extends Authentication> user) {
        return runsOf(Stream.of("acme", "zeta", "acme").map(user));
    }

    private List<Integer> runsOfAdminsWith(Function<String, Object> company) {
        return runsOf(name -> signedIn(new Admin(company.apply(name))));
    }

    @Test
    void principalWithNoNameGoesByItsValues() {
        assertThat(runsOf(id -> signedIn(new Account(id)))).containsExactly(1, 2, 1);
    }

    @Test
    void twoAdminsWhoSwitchedToOneCustomerAreTwoUsers() {
        assertThat(runsOf(admin -> UsernamePasswordAuthenticationToken.authenticated(
                        "customer",
                        null,
                        List.of(new SwitchUserGrantedAuthority(
                                "ROLE_PREVIOUS_ADMINISTRATOR",
                                signedIn(new User(admin, UUID.randomUUID().toString(), List.of())))))))
                .containsExactly(1, 2, 1);
    }

    @Test
    void equalValuesOfTwoClassesAreTwoUsers() {
        assertThat(runsOf(Stream.of(new Account(1), new Account(1) {}).map(PrincipalsTest::signedIn)))
                .containsExactly(1, 2);
    }

    @Test
    void principalWithNeitherANameNorAValueBypassesWithOneWarning(CapturedOutput output) {
        assertThat(runsOf(any -> signedIn(new Account(null)))).containsExactly(1, 2, 3);
        assertThat(output.getAll()).containsOnlyOnce("Account has neither a name nor a plain value");
    }

    @Test
    void tokenCountsWhereThereIsNoName() {
        record Client(String token, String plan, String password) {}

        assertThat(runsOf(token ->
                        signedIn(new Client(token, "free", UUID.randomUUID().toString()))))
                .containsExactly(1, 2, 1);
    }

    @Test
    void fieldOfASubclassCountsButNotItsPasswordOrToken() {
        assertThat(runsOfAdminsWith(company -> company)).containsExactly(1, 2, 1);
    }

    @Test
    void valueThreeObjectsDownCounts() {
        assertThat(runsOfAdminsWith(company -> new Holder(List.of(new Holder(Map.of("at", new Holder(company)))))))
                .containsExactly(1, 2, 1);
    }

    @Test
    void principalThatChangesInPlaceIsAnotherUser() {
        StringBuilder company = new StringBuilder();
        Authentication admin = signedIn(new Admin(company));

        assertThat(runsOf(name -> {
                    company.replace(0, 4, name);
                    return admin;
                }))
                .containsExactly(1, 2, 1);
    }

    @Test
    void orderOfASetDoesNotCount() {
        assertThat(runsOf(Stream.of(List.of("a", "b"), List.of("b", "a"))
                        .map(teams -> signedIn(new Admin(new LinkedHashSet<>(teams))))))
                .containsExactly(1, 1);
    }

    @Test
    void cycleEnds() {
        assertThat(runsOfAdminsWith(company -> {
                    List<Object> members = new ArrayList<>(List.of(company));
                    members.addAll(List.of(members, new Holder(members)));
                    return members;
                }))
                .containsExactly(1, 2, 1);
    }

    @Test
    void beanCountsByItsNameAndNotItsState() {
        Directory directory = context.getBean(Directory.class);

        assertThat(runsOfAdminsWith(company -> {
                    directory.lookUps++;
                    return List.of(directory, pages, context, company);
                }))
                .containsExactly(1, 2, 1);
    }

    @Test
    void lazyCollectionIsNotLoaded() {
        assertThat(runsOfAdminsWith(company -> new AbstractList<String>() {
                    @Override
                    public String get(int index) {
                        return company;
                    }

                    @Override
                    public int size() {
                        throw new AssertionError("loaded");
                    }
                }))
                .containsExactly(1, 2, 1);
    }

    @Test
    void proxyIsNotCalled() {
        assertThat(runsOfAdminsWith(company ->
                        Proxy.newProxyInstance(null, new Class<?>[] {List.class}, (proxy, method, arguments) -> {
                            throw new AssertionError("loaded " + company);
                        })))
                .containsExactly(1, 2, 1);
    }

    @Test
    void lastOfManyElementsCounts() {
        assertThat(runsOfAdminsWith(company -> withNumbers(5_000, company))).containsExactly(1, 2, 1);
    }

    @Test
    void principalWithTooManyValuesBypassesWithOneWarning(CapturedOutput output) {
        assertThat(runsOfAdminsWith(company -> withNumbers(20_000, company))).containsExactly(1, 2, 3);
        assertThat(output.getAll()).containsOnlyOnce("Admin holds more than 10,000 values");
    }

    private static List<?> withNumbers(int count, String last) {
        return Stream.concat(IntStream.range(0, count).boxed(), Stream.of(last)).toList();
    }

    @Test
    void fieldOfAnAuthenticationCounts() {
        assertThat(runsOf(company -> new UsernamePasswordAuthenticationToken("admin", null, List.of()) {
                    @Override
                    public String toString() {
                        return company;
                    }
                }))
                .containsExactly(1, 2, 1);
    }

    @Test
    void fieldOfAnAuthorityCounts() {
        record Role(String getAuthority, String company) implements GrantedAuthority {}

        assertThat(runsOf(company -> UsernamePasswordAuthenticationToken.authenticated(
                        "admin", null, List.of(new Role("ADMIN", company)))))
                .containsExactly(1, 2, 1);
    }

    @Test
    void ownDetailsCountButNotTheSessionOrAddress() {
        assertThat(runsOf(company -> {
                    UsernamePasswordAuthenticationToken admin = signedIn("admin");
                    admin.setDetails(new WebAuthenticationDetails(noise(), noise()) {
                        @Override
                        public String toString() {
                            return company;
                        }
                    });
                    return admin;
                }))
                .containsExactly(1, 2, 1);
    }

    @Test
    void plainUserIsTheSameInEverySession() {
        assertThat(runsOf(name -> {
                    UsernamePasswordAuthenticationToken user = signedIn(new User(name, noise(), List.of()));
                    user.setDetails(new WebAuthenticationDetails(noise(), noise()));
                    return user;
                }))
                .containsExactly(1, 2, 1);
    }

    private static String noise() {
        return UUID.randomUUID().toString();
    }

    private static Map<String, Object> claims(String company) {
        Map<String, Object> claims = new HashMap<>(Map.of("sub", "admin", "org", Map.of("sid", company)));
        Set.of("jti", "nonce", "sid", "at_hash").forEach(name -> claims.put(name, noise()));
        Set.of("iat", "exp", "nbf", "auth_time")
                .forEach(name -> claims.put(name, Instant.ofEpochSecond(noise().hashCode())));
        return claims;
    }

    private static Jwt jwt(String company) {
        return new Jwt(noise(), null, null, Map.of("kid", noise()), claims(company));
    }

    @Test
    void claimsOfAnIdTokenCountApartFromThoseOfTheSignIn() {
        assertThat(runsOf(company -> signedIn(
                        new DefaultOidcUser(List.of(), new OidcIdToken(noise(), null, null, claims(company))))))
                .containsExactly(1, 2, 1);
    }

    @Test
    void claimsOfAnOpaqueTokenCount() {
        assertThat(runsOf(company -> signedIn(new DefaultOAuth2AuthenticatedPrincipal(claims(company), List.of()))))
                .containsExactly(1, 2, 1);
    }

    @Test
    void claimsOfATokenThatIsTheCredentialsCount() {
        assertThat(runsOf(
                        company -> UsernamePasswordAuthenticationToken.authenticated("admin", jwt(company), List.of())))
                .containsExactly(1, 2, 1);
    }

    @Test
    void claimsThatAPrincipalHoldsCount() {
        assertThat(runsOfAdminsWith(PrincipalsTest::jwt)).containsExactly(1, 2, 1);
        assertThat(runsOfAdminsWith(PrincipalsTest::claims)).containsExactly(3, 4, 3);
    }

    @Test
    void anonymousUsersOfTwoCompaniesAreTwoValues() {
        assertThat(Stream.of("acme", "zeta", "acme")
                        .map(company -> new AnonymousAuthenticationToken(
                                "key", new Admin(company), AuthorityUtils.createAuthorityList("GUEST")))
                        .map(guest -> as(guest, () -> pages.learned(Users::current))))
                .containsExactly("1admin", "2admin", "1admin");
    }
}
