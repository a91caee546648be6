package example.woven.guarded;

import static org.assertj.core.api.Assertions.catchThrowable;

import dev.once.Once;
import example.support.Apps;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.springframework.context.annotation.AdviceMode;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.access.annotation.Secured;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.config.annotation.method.configuration.EnableGlobalMethodSecurity;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.core.context.SecurityContextHolder;

/** Runs woven, and prints what each pairing of Once's and Spring Security's modes does. */
@SuppressWarnings("deprecation")
public final class GuardedApp {

    private GuardedApp() {}

    @EnableGlobalMethodSecurity(prePostEnabled = true, securedEnabled = true)
    static class LegacyProxied {}

    @EnableMethodSecurity(securedEnabled = true, mode = AdviceMode.ASPECTJ)
    static class Woven {}

    @EnableGlobalMethodSecurity(prePostEnabled = true, securedEnabled = true, mode = AdviceMode.ASPECTJ)
    static class LegacyWoven {}

    static class Vault {

        @Once
        @PreAuthorize("hasRole('ADMIN')")
        public Object before() {
            return new Object();
        }

        @Once
        @Secured("ROLE_ADMIN")
        public Object secured() {
            return new Object();
        }
    }

    static class Filtered {

        @Once
        @PostFilter("filterObject == authentication.name")
        public List<String> owners() {
            return new ArrayList<>(List.of("ann", "bob"));
        }
    }

    /** Security's aspects keep their first context's checks for the life of the JVM, so each JVM takes one kind. */
    public static void main(String[] arguments) {
        Class<?> woven = arguments[0].equals("legacy") ? LegacyWoven.class : Woven.class;
        System.out.println("onlyOnceWoven=" + outcome("aspectj", LegacyProxied.class, Vault.class));
        System.out.println("bothWoven=" + outcome("aspectj", woven, Vault.class));
        System.out.println("onlySecurityWoven=" + outcome("proxy", woven, Vault.class));
        try (var context = Apps.start(Map.of("once.mode", "aspectj"), woven, Filtered.class)) {
            for (String user : List.of("ann", "bob")) {
                signIn(user, "ROLE_USER");
                System.out.println(
                        user + "Sees=" + context.getBean(Filtered.class).owners());
            }
        }
    }

    private static String outcome(String mode, Class<?>... beans) {
        try (var context = Apps.start(Map.of("once.mode", mode), beans)) {
            Vault vault = context.getBean(Vault.class);
            return isGuardedHit(vault::before) && isGuardedHit(vault::secured) ? "guarded" : "open";
        } catch (RuntimeException e) {
            return NestedExceptionUtils.getMostSpecificCause(e).getMessage().replace('\n', ' ');
        }
    }

    private static boolean isGuardedHit(Supplier<Object> call) {
        signIn("ann", "ROLE_ADMIN");
        Object first = call.get();
        signIn("cat", "ROLE_ADMIN");
        boolean hit = call.get() == first;
        signIn("bob", "ROLE_USER");
        return hit && catchThrowable(call::get) instanceof AccessDeniedException;
    }

    private static void signIn(String name, String role) {
        SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken(name, "", role));
    }
}
