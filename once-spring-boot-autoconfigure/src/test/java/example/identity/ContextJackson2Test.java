package example.identity;

import static example.support.Users.as;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import example.support.Apps;
import example.support.Users;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.security.jackson2.SecurityJackson2Modules;

/** A body writes its caller's context as a session store would. */
@SuppressWarnings("removal")
class ContextJackson2Test {

    private final ObjectMapper json = new ObjectMapper()
            .registerModules(SecurityJackson2Modules.getModules(getClass().getClassLoader()));

    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Pages.class);
    private final Pages pages = context.getBean(Pages.class);

    @AfterEach
    void close() {
        context.close();
    }

    private String written() {
        try {
            return json.writeValueAsString(SecurityContextHolder.getContext());
        } catch (IOException e) {
            throw new IllegalStateException(e);
        }
    }

    @Test
    void eachUserGetsTheJsonThatIsWrittenWithoutOnce() {
        for (String user : List.of("ann", "bob")) {
            assertThat(as(user, () -> pages.any(this::written))).isEqualTo(as(user, this::written));
        }
    }

    @Test
    void jsonCanBeReadBack() throws IOException {
        assertThat(json.readValue(as("ann", () -> pages.any(this::written)), SecurityContext.class))
                .isEqualTo(new SecurityContextImpl(Users.named("ann")));
    }
}
