package example.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceScope;
import example.cluster.Fleet.Node;
import example.support.Apps;
import example.support.Tenant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Scope;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;

/** A value in Redis says what it varies by and what it was made from, or it does not get there. */
@ExtendWith(OutputCaptureExtension.class)
@Tag("redis")
class SharedLabelsTest {

    private static final List<Class<?>> BEANS = List.of(Greetings.class, Pages.class, Cart.class, Quotes.class);

    @RegisterExtension
    final Fleet fleet = new Fleet();

    static class Greetings {
        @Once(scope = OnceScope.CLUSTER, ttl = "10m")
        public String greet() {
            return SecurityContextHolder.getContext().getAuthentication().getName() + Fleet.body.run();
        }

        @Once(scope = OnceScope.CLUSTER, ttl = "10m")
        public CompletableFuture<String> later() {
            return CompletableFuture.completedFuture(greet());
        }
    }

    @Scope("prototype")
    static class Cart {
        @Once
        public int total() {
            return Fleet.body.run();
        }
    }

    static class Pages {
        @Autowired
        ApplicationContext beans;

        @Once(ttl = "10m")
        public String home() {
            return beans.getBean(Greetings.class).greet();
        }

        @Once(scope = OnceScope.CLUSTER, ttl = "10m")
        public int checkout() {
            return beans.getBean(Cart.class).total();
        }

        @Once(scope = OnceScope.CLUSTER, ttl = "10m")
        public int report() {
            return beans.getBean(Quotes.class).perTenant();
        }

        @Once(scope = OnceScope.CLUSTER, ttl = "10m")
        public int quote() {
            return beans.getBeanProvider(Quotes.class).stream()
                    .mapToInt(quotes -> quotes.shared(List.of("A")).run())
                    .findFirst()
                    .orElse(-1);
        }
    }

    private static <T> T as(String user, Supplier<T> call) {
        SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken(user, "", "A"));
        try {
            return call.get();
        } finally {
            SecurityContextHolder.clearContext();
        }
    }

    @Test
    void nodeLearnsFromRedisThatAMethodVariesByUser() throws Exception {
        Node first = fleet.node(BEANS);
        Node second = fleet.node(BEANS);
        assertThat(as("ann", first.bean(Greetings.class)::greet)).isEqualTo("ann1");
        fleet.settle();

        assertThat(Stream.of("ann", "bob", "ann").map(user -> as(user, second.bean(Pages.class)::home)))
                .containsExactly("ann1", "bob2", "ann1");
        fleet.settle();
        assertThat(as("bob", first.bean(Greetings.class)::greet)).isEqualTo("bob2");
        assertThat(as("cid", fleet.node(BEANS).bean(Greetings.class)::greet)).isEqualTo("cid3");
    }

    @Test
    void futureThatVariesByUserIsSharedPerUser() throws Exception {
        Greetings first = fleet.node(BEANS).bean(Greetings.class);
        Greetings second = fleet.node(BEANS).bean(Greetings.class);
        assertThat(as("ann", first::later).join()).isEqualTo("ann1");
        fleet.settle();

        assertThat(Stream.of("bob", "ann").map(user -> as(user, second::later).join()))
                .containsExactly("bob2", "ann1");
    }

    @Test
    void nodeLearnsFromRedisThatAMethodVariesByAContributor() throws Exception {
        List<Integer> seen = new ArrayList<>();
        for (Node node : List.of(fleet.node(BEANS), fleet.node(BEANS))) {
            for (String tenant : List.of("acme", "zeta")) {
                seen.add(node.bean(Tenant.class).as(tenant, node.bean(Pages.class)::report));
                fleet.settle();
            }
            assertThat(Apps.counts(node.context(), "quotes", "perTenant").subList(0, 2))
                    .containsExactly(0L, seen.size() == 2 ? 2L : 0L);
        }

        assertThat(seen).containsExactly(1, 2, 1, 2);
    }

    @Test
    void resultMadeFromAPrototypeStaysOnItsNode(CapturedOutput output) throws Exception {
        Pages pages = fleet.node(BEANS).bean(Pages.class);

        assertThat(List.of(pages.checkout(), pages.checkout())).containsOnly(1);

        fleet.settle();
        assertThat(fleet.values()).isEmpty();
        assertThat(output.getAll()).contains("pages.checkout keeps a result on its node, because it uses cart.total");
    }

    @Test
    void resultMadeFromAKeyWithoutADigestGoesWithAnyKeyOfThatMethod() throws Exception {
        Node first = fleet.node(BEANS);
        Node second = fleet.node(BEANS);
        first.bean(Pages.class).quote();
        fleet.settle();
        assertThat(second.bean(Pages.class).quote()).isOne();

        first.cache().forgetCall(first.quotes(), "shared", List.of("A"));
        fleet.settle(first, second);

        assertThat(second.bean(Pages.class).quote()).isEqualTo(2);
    }

    @Test
    void valueMadeFromAMethodThatThisNodeLacksIsAMiss() throws Exception {
        fleet.node(BEANS).bean(Pages.class).quote();
        fleet.settle();

        assertThat(fleet.node(List.of(Pages.class)).bean(Pages.class).quote()).isEqualTo(-1);
    }
}
