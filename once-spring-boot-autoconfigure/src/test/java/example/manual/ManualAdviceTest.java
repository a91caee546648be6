package example.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import example.support.Boot;
import example.support.OnceExecutor;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.security.autoconfigure.actuate.web.servlet.EndpointRequest;
import org.springframework.boot.web.servlet.DelegatingFilterProxyRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.Environment;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.config.annotation.web.configurers.CsrfConfigurer;
import org.springframework.security.config.http.SessionCreationPolicy;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.support.RestClientAdapter;
import org.springframework.web.service.annotation.GetExchange;
import org.springframework.web.service.invoker.HttpServiceProxyFactory;

/** The set-ups that the manual recommends. */
class ManualAdviceTest {

    @EnableWebSecurity
    static class Users {

        @Bean
        InMemoryUserDetailsManager accounts() {
            return new InMemoryUserDetailsManager(
                    User.withUsername("ops").password("{noop}pw").roles("OPS").build(),
                    User.withUsername("guest")
                            .password("{noop}pw")
                            .roles("GUEST")
                            .build());
        }

        @Bean
        SecurityFilterChain rest(HttpSecurity http) throws Exception {
            return http.authorizeHttpRequests(requests -> requests.requestMatchers("/error")
                            .permitAll()
                            .anyRequest()
                            .authenticated())
                    .httpBasic(Customizer.withDefaults())
                    .build();
        }
    }

    static class EndpointChain {

        @Bean
        @Order(1)
        SecurityFilterChain onceEndpointChain(HttpSecurity http) throws Exception {
            return http.securityMatcher(EndpointRequest.to("once"))
                    .authorizeHttpRequests(requests -> requests.anyRequest().hasRole("OPS"))
                    .httpBasic(Customizer.withDefaults())
                    .sessionManagement(session -> session.sessionCreationPolicy(SessionCreationPolicy.STATELESS))
                    .csrf(CsrfConfigurer::disable)
                    .build();
        }
    }

    private static int flushAs(Boot app, String user) {
        String credentials = Base64.getEncoder().encodeToString((user + ":pw").getBytes(StandardCharsets.UTF_8));
        return app.send("DELETE", "/actuator/once", null, "Authorization", "Basic " + credentials)
                .statusCode();
    }

    @Test
    void csrfRefusesAFlushUntilTheEndpointHasItsOwnChain() {
        String exposed = "management.endpoints.web.exposure.include=once";
        try (Boot app = new Boot(WebApplicationType.SERVLET, List.of(Users.class, Filter.class), exposed)) {
            assertThat(flushAs(app, "ops")).isEqualTo(403);
        }
        try (Boot app = new Boot(
                WebApplicationType.SERVLET, List.of(Users.class, Filter.class, EndpointChain.class), exposed)) {
            assertThat(Stream.of("ops", "guest", "nobody").map(user -> flushAs(app, user)))
                    .containsExactly(200, 403, 401);
        }
    }

    /** Stands in for Boot's registration of the filter, which {@link Boot} leaves out. */
    static class Filter {

        @Bean
        DelegatingFilterProxyRegistrationBean securityFilter() {
            return new DelegatingFilterProxyRegistrationBean("springSecurityFilterChain");
        }
    }

    static class OwnExecutor {

        @Bean(defaultCandidate = false)
        Executor onceExecutor() {
            return new OnceExecutor();
        }
    }

    interface Counter {
        @Once
        @GetExchange("/count")
        String count(@RequestParam String name);
    }

    @RestController
    static class Server {

        final AtomicInteger calls = new AtomicInteger();

        @GetMapping("/count")
        String count() {
            return Integer.toString(calls.incrementAndGet());
        }

        @Bean
        @Lazy
        static Counter counter(Environment environment) {
            RestClient client = RestClient.create("http://127.0.0.1:" + environment.getProperty("local.server.port"));
            return HttpServiceProxyFactory.builderFor(RestClientAdapter.create(client))
                    .build()
                    .createClient(Counter.class);
        }
    }

    @Test
    void httpClientInterfaceIsMemoizedAndAnOwnExecutorLeavesBootsInPlace() {
        try (Boot app = new Boot(WebApplicationType.SERVLET, List.of(Server.class, OwnExecutor.class))) {
            Counter counter = app.context().getBean(Counter.class);

            assertThat(Stream.of("a", "a", "b").map(counter::count)).containsExactly("1", "1", "2");
            assertThat(app.context().getBeanDefinitionNames()).contains("applicationTaskExecutor", "onceExecutor");
        }
    }
}
