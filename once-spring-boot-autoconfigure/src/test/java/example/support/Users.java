package example.support;

import java.util.List;
import java.util.function.Supplier;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextImpl;

/** Calls as a signed-in user. */
public final class Users {
    private Users() {}

    public static Authentication named(String name) {
        return UsernamePasswordAuthenticationToken.authenticated(name, null, List.of());
    }

    public static <T> T as(String name, Supplier<T> call) {
        return as(named(name), call);
    }

    public static <T> T as(Authentication user, Supplier<T> call) {
        SecurityContextHolder.setContext(new SecurityContextImpl(user));
        try {
            return call.get();
        } finally {
            SecurityContextHolder.clearContext();
        }
    }

    /** Reads the user, as a method's body would. */
    public static String current() {
        Authentication user = SecurityContextHolder.getContext().getAuthentication();
        return user == null ? "nobody" : user.getName();
    }
}
