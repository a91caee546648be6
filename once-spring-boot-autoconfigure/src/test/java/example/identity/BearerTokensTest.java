package example.identity;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.jwk.source.ImmutableSecret;
import dev.once.Once;
import example.support.Boot;
import example.support.Users;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.http.HttpHeaders;
import org.springframework.http.ResponseEntity;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.oauth2.jose.jws.MacAlgorithm;
import org.springframework.security.oauth2.jwt.JwsHeader;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtClaimsSet;
import org.springframework.security.oauth2.jwt.JwtEncoderParameters;
import org.springframework.security.oauth2.jwt.NimbusJwtDecoder;
import org.springframework.security.oauth2.jwt.NimbusJwtEncoder;
import org.springframework.security.oauth2.server.resource.web.authentication.BearerTokenAuthenticationFilter;
import org.springframework.security.oauth2.server.resource.web.reactive.function.client.ServletBearerExchangeFilterFunction;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.core.publisher.Mono;

/** Users who sign in through Spring Security's filters, behind Tomcat. */
@ExtendWith(OutputCaptureExtension.class)
class BearerTokensTest {

    private static final SecretKey KEY = new SecretKeySpec(new byte[32], "HmacSHA256");

    @EnableWebSecurity
    static class Security {
        @Bean
        SecurityFilterChain chain(HttpSecurity http) throws Exception {
            Filter accounts = (request, response, chain) -> {
                String id = ((HttpServletRequest) request).getHeader("Account");
                if (id != null) {
                    SecurityContextHolder.getContext()
                            .setAuthentication(UsernamePasswordAuthenticationToken.authenticated(
                                    new PrincipalsTest.Account(id), null, List.of()));
                }
                chain.doFilter(request, response);
            };
            return http.oauth2ResourceServer(server -> server.jwt(jwt ->
                            jwt.decoder(NimbusJwtDecoder.withSecretKey(KEY).build())))
                    .addFilterAfter(accounts, BearerTokenAuthenticationFilter.class)
                    .build();
        }
    }

    /** Each test has methods of its own, since what a method has learned stays. */
    static class Reports {
        private int runs;

        @Once(varyBy = "principal")
        public String account() {
            return ++runs + " " + ((PrincipalsTest.Account) principal()).id;
        }

        @Once
        public String tenant() {
            return ++runs + " " + ((Jwt) principal()).getClaimAsMap("tenant").get("id");
        }

        @Once(key = "0")
        public Mono<String> zipped(Mono<String> call) {
            return call.map(name -> ++runs + " " + name);
        }

        @Once(key = "0")
        public Mono<String> chained(Mono<String> call) {
            return call.map(name -> ++runs + " " + name);
        }

        @Once
        public Mono<String> unrelated() {
            return Mono.fromSupplier(() -> ++runs + " all");
        }

        public void reset() {
            runs = 0;
        }

        private static Object principal() {
            return SecurityContextHolder.getContext().getAuthentication().getPrincipal();
        }
    }

    @RestController
    static class Api {
        private final WebClient client = WebClient.builder()
                .filter(new ServletBearerExchangeFilterFunction())
                .build();

        @Autowired
        Reports reports;

        @GetMapping("/me")
        String me() {
            return Users.current();
        }

        @GetMapping("/account")
        String account() {
            return reports.account();
        }

        @GetMapping("/tenant")
        String tenant() {
            return reports.tenant();
        }

        @GetMapping("/zipped")
        String zipped(HttpServletRequest request) {
            return Mono.zip(callMe(request), reports.zipped(callMe(request)))
                    .block()
                    .getT2();
        }

        @GetMapping("/chained")
        String chained(HttpServletRequest request) {
            return callMe(request).then(reports.chained(callMe(request))).block();
        }

        @GetMapping("/unrelated")
        String unrelated(HttpServletRequest request) {
            return Mono.zip(callMe(request), reports.unrelated()).block().getT2();
        }

        private Mono<String> callMe(HttpServletRequest request) {
            return client.get()
                    .uri("http://127.0.0.1:" + request.getLocalPort() + "/me")
                    .retrieve()
                    .bodyToMono(String.class);
        }

        @Once
        @GetMapping("/welcome")
        public ResponseEntity<String> welcome() {
            return ResponseEntity.ok()
                    .header(HttpHeaders.SET_COOKIE, "visitor=" + UUID.randomUUID())
                    .body("welcome");
        }
    }

    private static Boot app;

    @BeforeAll
    static void start() {
        app = new Boot(WebApplicationType.SERVLET, List.of(Security.class, Reports.class, Api.class));
    }

    @AfterAll
    static void stop() {
        app.close();
    }

    @BeforeEach
    void reset() {
        app.context().getBean(Reports.class).reset();
    }

    /** Each call has a new token. */
    private static String get(String path, String subject, String tenant) {
        JwtClaimsSet claims = JwtClaimsSet.builder()
                .subject(subject)
                .claim("tenant", Map.of("id", tenant))
                .id(UUID.randomUUID().toString())
                .expiresAt(Instant.now().plusSeconds(600 + new Random().nextInt(100_000)))
                .build();
        Jwt token = new NimbusJwtEncoder(new ImmutableSecret<>(KEY))
                .encode(JwtEncoderParameters.from(
                        JwsHeader.with(MacAlgorithm.HS256).build(), claims));
        return app.get(path, "Authorization", "Bearer " + token.getTokenValue());
    }

    private static Stream<String> getAsEach(String path) {
        return Stream.of("ann", "bob", "ann").map(user -> get(path, user, "acme"));
    }

    @Test
    void accountsWithNoNameAndOneHashCodeEachGetTheirOwn() {
        assertThat(Stream.of("7", "8", "7").map(id -> app.get("/account", "Account", id)))
                .containsExactly("1 7", "2 8", "1 7");
    }

    @Test
    void oneSubjectInTwoTenantsIsTwoUsers() {
        assertThat(Stream.of("acme", "zeta", "acme").map(tenant -> get("/tenant", "admin", tenant)))
                .containsExactly("1 acme", "2 zeta", "1 acme");
    }

    @Test
    void secondCallInAZipIsFetchedWithItsOwnToken() {
        assertThat(getAsEach("/zipped")).containsExactly("1 ann", "2 bob", "1 ann");
    }

    @Test
    void callThatBeginsOnAThreadWithNoUserIsFetchedWithItsOwnToken() {
        assertThat(getAsEach("/chained")).containsExactly("1 ann", "2 bob", "1 ann");
    }

    @Test
    void callBesideOneThatSendsTheTokenIsShared() {
        assertThat(getAsEach("/unrelated")).containsOnly("1 all");
    }

    @Test
    void eachVisitorGetsTheirOwnCookieWithOneWarning(CapturedOutput output) {
        assertThat(Stream.generate(() -> app.send("GET", "/welcome", null)
                                .headers()
                                .firstValue("Set-Cookie")
                                .orElseThrow())
                        .limit(3))
                .doesNotHaveDuplicates();
        assertThat(output.getAll()).containsOnlyOnce("returned a cookie");
    }
}
