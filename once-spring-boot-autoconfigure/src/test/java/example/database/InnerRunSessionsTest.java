package example.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceKeyContributor;
import example.database.Libraries.JpaMaker;
import example.database.Libraries.JpaProduct;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.concurrent.Callable;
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

    record Tier(EntityManagerFactory factory) implements OnceKeyContributor {
        @Override
        public Object current() {
            return inUse
                    ? SharedEntityManagerCreator.createSharedEntityManager(factory)
                            .find(JpaProduct.class, 1)
                            .sku
                    : "none";
        }
    }

    /** Keeps the contributor from filling the sessions of the other tests. */
    private static volatile boolean inUse;

    static class Clients {
        @Once(key = "#name")
        public AutoCloseable client(String name, Supplier<AutoCloseable> body) {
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
    void outerRunFollowsWhatAContributorLoadedForItsInnerCall() {
        assertSeesNewPrice(() -> readOnly(() -> {
            inUse = true;
            try {
                SHOP.bean(Clients.class).greeting();
            } finally {
                inUse = false;
            }
            return price();
        }));
    }
}
