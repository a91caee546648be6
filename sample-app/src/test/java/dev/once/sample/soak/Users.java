package dev.once.sample.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.sample.support.SampleClient;
import java.util.List;
import java.util.Random;
import java.util.function.ObjLongConsumer;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Asks as several users for what is made for each alone: an offer from a member and a basket, and a greeting. */
final class Users {

    private record User(String name, Rising level) {}

    private final SampleClient sample;
    private final Baskets baskets;
    private final Bean bean;
    private final List<User> users = Stream.of("ann", "bob", "cem", "dee", "eve")
            .map(name -> new User(name, new Rising(0)))
            .toList();

    Users(SampleClient sample, Baskets baskets) {
        this.sample = sample;
        this.baskets = baskets;
        bean = new Bean(sample, "offers", "offerId", "/offers", "/members", "?tags=member:*");
    }

    Bean bean() {
        return bean;
    }

    void askForOffer(Random random) {
        User user = pick(random);
        ObjLongConsumer<JsonNode> level = user.level().expect();
        Baskets.Order order = baskets.order(random);

        JsonNode offer = bean.call("/offer?user=" + user.name() + "&skus=" + order.skus(), order.flushed())
                .ok()
                .json();

        assertThat(offer.requiredAt("/member/name").asString())
                .as("whose offer this is")
                .isEqualTo(user.name());
        level.accept(offer, offer.requiredAt("/member/level").asLong());
        order.judge(offer.required("basket"));
    }

    void askForGreeting(Random random) {
        String name = pick(random).name();
        assertThat(sample.get("/greeting?user=" + name).ok().body()).isEqualTo("Hello, " + name);
    }

    void promote(Random random) {
        User user = pick(random);
        user.level()
                .raise(level -> sample.put("/members/" + user.name(), Long.toString(level))
                        .ok());
    }

    private User pick(Random random) {
        return users.get(random.nextInt(users.size()));
    }

    void checkCounters() {
        bean.checkEachCallCountedOnce("/offer", 0);
        baskets.checkCounters(bean.bodyRuns());
        for (String derived : List.of("basketService", "offers", "greetings")) {
            assertThat(sample.meter("once_gets_total", derived, "hit"))
                    .as("hits of %s; without any, this run proves too little", derived)
                    .isPositive();
        }
    }
}
