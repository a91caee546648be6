package example.full;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.UUID;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolder;

class SecurityTest {

    private final Quotes quotes = Node.SHARED.bean(Quotes.class);

    @Test
    void hitIsStillAuthorized() {
        assertThat(as("ann", "ROLE_BUYER", quotes::guarded)).isEqualTo(as("bob", "ROLE_BUYER", quotes::guarded));

        assertThatThrownBy(() -> as("eve", "ROLE_GUEST", quotes::guarded)).isInstanceOf(AccessDeniedException.class);
    }

    @Test
    void usersHaveTheirOwnResults() {
        assertThat(as("ann", "ROLE_BUYER", quotes::personal))
                .isEqualTo(as("ann", "ROLE_BUYER", quotes::personal))
                .isNotEqualTo(as("bob", "ROLE_BUYER", quotes::personal));
    }

    @Test
    void subscribersHaveTheirOwnResults() {
        assertThat(subscribedBy("ann")).isEqualTo(subscribedBy("ann")).isNotEqualTo(subscribedBy("bob"));
    }

    private UUID subscribedBy(String user) {
        return quotes.personalMono()
                .contextWrite(ReactiveSecurityContextHolder.withAuthentication(
                        new TestingAuthenticationToken(user, "", "ROLE_BUYER")))
                .block();
    }

    private static UUID as(String user, String role, Supplier<UUID> call) {
        SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken(user, "", role));
        try {
            return call.get();
        } finally {
            SecurityContextHolder.clearContext();
        }
    }
}
