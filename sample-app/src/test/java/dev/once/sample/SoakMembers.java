package dev.once.sample;

import dev.once.Once;
import dev.once.OnceFlush;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.springframework.context.annotation.Profile;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.stereotype.Service;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** What the soak adds to the sample, which has no users: members, and results that differ for each of them. */
final class SoakMembers {

    private SoakMembers() {}

    record Member(String name, long level) {}

    record Offer(UUID offerId, Member member, Basket basket) {}

    @Service("members")
    @Profile("soak")
    static class Members {
        private final Map<String, Long> levels = new ConcurrentHashMap<>();

        /** Its tag is known only from the result. */
        @Once(varyBy = "principal", tags = "member:#{#result.name}")
        public Member current() {
            String name = userName();
            return new Member(name, levels.getOrDefault(name, 0L));
        }

        @OnceFlush(tags = "member:#{#name}")
        public void promote(String name, long level) {
            levels.put(name, level);
        }
    }

    /** Nothing says that it depends on the user, or on anything else. */
    @Service("offers")
    @Profile("soak")
    static class Offers {
        private final Members members;
        private final BasketService baskets;

        Offers(Members members, BasketService baskets) {
            this.members = members;
            this.baskets = baskets;
        }

        @Once(maxSize = 40)
        public Offer offer(List<String> skus) {
            return new Offer(
                    UUID.randomUUID(), members.current(), baskets.basket(skus).orElseThrow());
        }
    }

    /** It reads the user for itself, and ends on another thread. */
    @Service("greetings")
    @Profile("soak")
    static class Greetings {
        @Once(ttl = "20ms")
        public CompletableFuture<String> greeting() {
            String name = userName();
            return CompletableFuture.supplyAsync(() -> "Hello, " + name);
        }
    }

    /** Takes the user's name on trust. */
    @RestController
    @Profile("soak")
    record Routes(Members members, Offers offers, Greetings greetings) {
        @GetMapping("/offer")
        Offer offer(@RequestParam String user, @RequestParam List<String> skus) {
            return as(user, () -> offers.offer(skus));
        }

        @GetMapping("/greeting")
        String greeting(@RequestParam String user) {
            return as(user, () -> greetings.greeting().join());
        }

        @PutMapping("/members/{name}")
        void promote(@PathVariable String name, @RequestBody long level) {
            members.promote(name, level);
        }

        private static <T> T as(String user, Supplier<T> call) {
            SecurityContextHolder.getContext()
                    .setAuthentication(UsernamePasswordAuthenticationToken.authenticated(user, null, List.of()));
            try {
                return call.get();
            } finally {
                SecurityContextHolder.clearContext();
            }
        }
    }

    private static String userName() {
        return SecurityContextHolder.getContext().getAuthentication().getName();
    }
}
