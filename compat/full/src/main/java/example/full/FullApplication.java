package example.full;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;

/** Compiles unchanged on every supported Boot. */
@SpringBootApplication
@EnableMethodSecurity
public class FullApplication {

    public static void main(String[] arguments) {
        SpringApplication.run(FullApplication.class, arguments);
    }

    /** Only methods are guarded here. The server listens on loopback, for the length of a test. */
    @Bean
    SecurityFilterChain requests(HttpSecurity http) throws Exception {
        return http.authorizeHttpRequests(requests -> requests.anyRequest().permitAll())
                .csrf(csrf -> csrf.ignoringRequestMatchers("/actuator/**"))
                .build();
    }
}
