package example.woven;

import dev.once.Once;
import dev.once.OnceFlush;
import dev.once.autoconfigure.OnceAutoConfiguration;
import java.util.ArrayList;
import java.util.List;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AdviceMode;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.core.context.SecurityContextHolder;

/** Prints one line for each thing that it sees. Only weaving reaches most of these methods. */
@ImportAutoConfiguration(OnceAutoConfiguration.class)
@EnableMethodSecurity(mode = AdviceMode.ASPECTJ)
public class WovenApplication {

    static class Shop {

        @Once
        private Object quote(String sku) {
            return new Object();
        }

        @OnceFlush(method = "quote", key = "#sku")
        private void write(String sku) {}

        @Once
        static Object shared() {
            return new Object();
        }

        @Once
        @PreAuthorize("hasRole('ADMIN')")
        public Object secret() {
            return new Object();
        }

        @Once
        @PostFilter("filterObject == authentication.name")
        public List<String> owners() {
            return new ArrayList<>(List.of("ann", "bob"));
        }
    }

    public static void main(String[] arguments) {
        try (ConfigurableApplicationContext context = new SpringApplicationBuilder(WovenApplication.class, Shop.class)
                .web(WebApplicationType.NONE)
                .properties("once.mode=aspectj")
                .run()) {
            Shop shop = context.getBean(Shop.class);
            cache(shop);
            guard(shop);
        }
    }

    private static void cache(Shop shop) {
        Object flushed = shop.quote("A");
        Object spared = shop.quote("B");
        System.out.println("hit=" + (shop.quote("A") == flushed && flushed != spared));
        System.out.println("static=" + (Shop.shared() == Shop.shared()));
        shop.write("A");
        System.out.println("flushedByKey=" + (shop.quote("A") != flushed && shop.quote("B") == spared));
    }

    private static void guard(Shop shop) {
        signIn("ann", "ROLE_ADMIN");
        System.out.println("adminHit=" + (shop.secret() == shop.secret()));
        System.out.println("annSees=" + shop.owners());
        signIn("bob", "ROLE_USER");
        System.out.println("bobSees=" + shop.owners());
        try {
            System.out.println("bobGets=" + shop.secret());
        } catch (AccessDeniedException denied) {
            System.out.println("bobGets=denied");
        }
    }

    private static void signIn(String name, String role) {
        SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken(name, "", role));
    }
}
