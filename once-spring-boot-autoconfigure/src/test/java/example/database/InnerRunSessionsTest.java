package example.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceKeyContributor;
import example.database.Libraries.JpaMaker;
import example.database.Libraries.JpaProduct;
import example.support.Task;
import io.micrometer.context.ContextSnapshotFactory;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

/** An inner run leaves rows in the persistence context without labels, and the outer run finds them there. */
class InnerRunSessionsTest {
    @RegisterExtension
    static final Shop SHOP = new Shop(Engine.H2, Libraries.class, Clients.class, Tier.class);

    static class Tier implements OnceKeyContributor {
        private volatile Supplier<Object> source = () -> "none";

        @Override
        public Object current() {
            return source.get();
        }
    }

    static class Clients {
        @Once(key = "#name")
        public AutoCloseable client(String name, Supplier<AutoCloseable> body) {
            return body.get();
        }

        @Once(key = "#name")
        public CompletableFuture<AutoCloseable> clientLater(String name, Supplier<AutoCloseable> body) {
            return CompletableFuture.completedFuture(body.get());
        }

        @Once(key = "0")
        public int tierOf(Supplier<Integer> body) {
            return body.get();
        }

        @Once(varyBy = "tier")
        public String greeting() {
            return "hello";
        }
    }

    private EntityManager entities;

    @BeforeEach
    void shareAnEntityManager() {
        entities = SharedEntityManagerCreator.createSharedEntityManager(SHOP.bean(EntityManagerFactory.class));
    }

    private static <T> T readOnly(int propagation, Supplier<T> work) {
        TransactionTemplate transaction = SHOP.transaction();
        transaction.setReadOnly(true);
        transaction.setPropagationBehavior(propagation);
        return transaction.execute(status -> work.get());
    }

    private static <T> T readOnly(Supplier<T> work) {
        return readOnly(TransactionDefinition.PROPAGATION_REQUIRED, work);
    }

    private int price() {
        return entities.find(JpaProduct.class, 1).cents;
    }

    private static void assertSeesNewPrice(Callable<?> body) {
        assertThat(SHOP.cached("outer", body).rows()).isEqualTo("10");
        SHOP.write("update product set cents = 11 where id = ?", 1);
        assertThat(SHOP.cached("outer", body).rows()).isEqualTo("11");
    }

    private static int priceAmong(JpaMaker maker) {
        return maker.products.stream().mapToInt(product -> product.cents).min().orElseThrow();
    }

    @Test
    void outerRunFollowsAnEntityManagerThatItsInnerRunOpened() {
        assertSeesNewPrice(() -> readOnly(TransactionDefinition.PROPAGATION_SUPPORTS, () -> {
            SHOP.queries().ignoringProducts("inner", this::price);
            return price();
        }));
    }

    @Test
    void outerRunFollowsALazyCollectionThatItsInnerRunLoaded() {
        assertSeesNewPrice(() -> readOnly(() -> {
            JpaMaker maker = entities.find(JpaMaker.class, 1);
            SHOP.queries().standaloneOf("inner", () -> maker.products.size());
            return priceAmong(maker);
        }));
    }

    @Test
    void outerRunFollowsAnEntityThatItsInnerRunLoadedLazily() {
        assertSeesNewPrice(() -> readOnly(() -> {
            JpaMaker maker = entities.find(JpaMaker.class, 1);
            SHOP.queries().standaloneOf("inner", () -> maker.products.size());
            return price();
        }));
    }

    @Test
    void outerRunFollowsWhatTheRunOfAResourceLoaded() {
        assertSeesNewPrice(() -> readOnly(() -> {
            SHOP.bean(Clients.class).client("inner", () -> {
                price();
                return () -> {};
            });
            return price();
        }));
    }

    @Test
    void outerRunFollowsWhatTheRunOfAnAsyncResourceLoaded() {
        assertSeesNewPrice(() -> readOnly(() -> {
            SHOP.bean(Clients.class).clientLater("inner", () -> {
                price();
                return () -> {};
            });
            return price();
        }));
    }

    @Test
    void outerRunFollowsALazyLoadWhileItsSessionWasSuspended() {
        assertSeesNewPrice(() -> readOnly(() -> {
            JpaMaker maker = entities.find(JpaMaker.class, 1);
            SHOP.queries()
                    .standaloneOf(
                            "inner",
                            () -> readOnly(TransactionDefinition.PROPAGATION_NOT_SUPPORTED, maker.products::size));
            return priceAmong(maker);
        }));
    }

    @Test
    void outerRunFollowsWhatItsInnerRunLoadedOnAThreadWithItsContext() {
        Callable<Integer> task = () -> readOnly(() -> {
            SHOP.queries().standaloneOf("inner", this::price);
            return price();
        });
        assertSeesNewPrice(() -> Task.start(
                        ContextSnapshotFactory.builder().build().captureAll().wrap(task))
                .get());
    }

    @Test
    void outerRunFollowsWhatAContributorLoadedForItsInnerCall() {
        assertSeesNewPrice(() -> priceAfterContributor(this::price));
    }

    @Test
    void outerRunFollowsWhatAContributorLoadedThroughACachedMethod() {
        assertSeesNewPrice(
                () -> priceAfterContributor(() -> SHOP.bean(Clients.class).tierOf(this::price)));
    }

    private int priceAfterContributor(Supplier<Object> source) {
        return readOnly(() -> {
            SHOP.bean(Tier.class).source = source;
            try {
                SHOP.bean(Clients.class).greeting();
            } finally {
                SHOP.bean(Tier.class).source = () -> "none";
            }
            return price();
        });
    }
}
