package example.identity;

import static example.support.Users.as;
import static org.assertj.core.api.Assertions.assertThat;

import example.support.Apps;
import example.support.Users;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.security.jackson.SecurityJacksonModules;
import tools.jackson.databind.ObjectMapper;
import tools.jackson.databind.json.JsonMapper;

/** A body writes its caller's context as a session store would. */
class ContextJackson3Test {

    private final ObjectMapper json = JsonMapper.builder()
            .addModules(SecurityJacksonModules.getModules(getClass().getClassLoader()))
            .build();

    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Pages.class);
    private final Pages pages = context.getBean(Pages.class);

    @AfterEach
    void close() {
        context.close();
    }

    private String written() {
        return json.writeValueAsString(SecurityContextHolder.getContext());
    }

    @Test
    void eachUserGetsTheJsonThatIsWrittenWithoutOnce() {
        for (String user : List.of("ann", "bob")) {
            assertThat(as(user, () -> pages.any(this::written))).isEqualTo(as(user, this::written));
        }
    }

    @Test
    void jsonCanBeReadBack() {
        assertThat(json.readValue(as("ann", () -> pages.any(this::written)), SecurityContext.class))
                .isEqualTo(new SecurityContextImpl(Users.named("ann")));
    }
}
