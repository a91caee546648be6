package example.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.core.structure.SizeEstimator;
import dev.once.integration.jpa.HibernateEntities;
import example.support.Apps;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Tuple;
import java.awt.image.BufferedImage;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import javax.sql.rowset.serial.SerialBlob;
import javax.sql.rowset.serial.SerialClob;
import org.hibernate.Hibernate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.data.jpa.util.TupleBackedMap;
import org.springframework.data.projection.SpelAwareProxyProjectionFactory;

class SizeEstimatorTest {

    private static final int MB = 1_000_000;

    private final SizeEstimator sizes = new SizeEstimator(new HibernateEntities());

    record Link(Object next) {}

    record Row(int id, Object content) {}

    static class Catalog {
        final byte[] data = new byte[MB];
    }

    @ParameterizedTest
    @ValueSource(ints = {100, 20_000})
    void oneHugeElementAmongSmallOnesCountsOnce(int count) {
        List<Row> rows = new ArrayList<>(
                IntStream.range(0, count).mapToObj(i -> new Row(i, "row " + i)).toList());
        long without = sizes.bytesOf(rows);
        rows.set(count - 7, new Row(0, Optional.of(new byte[10 * MB])));

        assertThat(sizes.bytesOf(rows) - without).isBetween(9L * MB, 11L * MB);
    }

    @Test
    void objectThatAllElementsShareCountsOnce() {
        Catalog catalog = new Catalog();
        List<Row> rows =
                IntStream.range(0, 300_000).mapToObj(i -> new Row(i, catalog)).toList();

        assertThat(sizes.bytesOf(rows)).isBetween(8L * MB, 14L * MB);
    }

    @Test
    void cycleEnds() {
        Map<String, Object> self = new HashMap<>();
        self.put("self", self);

        assertThat(sizes.bytesOf(self)).isBetween(50L, 500L);
    }

    @Test
    void walkOfALongChainEnds() {
        Link chain = null;
        for (int i = 0; i < 300_000; i++) {
            chain = new Link(chain);
        }

        assertThat(sizes.bytesOf(chain)).isBetween(1L * MB, 3L * MB);
    }

    @Test
    void walkOfAHugeCollectionEnds() {
        assertThat(sizes.bytesOf(Collections.nCopies(Integer.MAX_VALUE, "a"))).isPositive();
    }

    @Test
    void collectionThatFailsCountsAsEmpty() {
        List<String> whole = new ArrayList<>(List.of("a", "b"));
        List<String> outdated = whole.subList(0, 1);
        whole.add("c");

        assertThat(sizes.bytesOf(new Link(outdated))).isBetween(16L, 200L);
    }

    @Test
    void futureCountsByItsValue() {
        assertThat(sizes.bytesOf(CompletableFuture.completedFuture(new byte[MB])))
                .isGreaterThan(MB);
        assertThat(sizes.bytesOf(CompletableFuture.failedFuture(new IllegalStateException())))
                .isLessThan(100);
    }

    @Test
    void bufferCountsByItsCapacity() {
        assertThat(sizes.bytesOf(ByteBuffer.allocateDirect(MB).limit(1))).isBetween(1L * MB, MB + 500L);
    }

    @Test
    void imageCountsByItsPixels() {
        assertThat(sizes.bytesOf(new BufferedImage(500, 500, BufferedImage.TYPE_INT_ARGB)))
                .isBetween(1L * MB, MB + 500L);
    }

    @Test
    void largeObjectsOfJdbcCountByTheirLength() throws SQLException {
        assertThat(sizes.bytesOf(new SerialBlob(new byte[MB]))).isBetween(1L * MB, MB + 500L);
        assertThat(sizes.bytesOf(new SerialClob(new char[MB]))).isBetween(2L * MB, 2L * MB + 500);
    }

    interface Note {
        String getNote();
    }

    @Test
    void interfaceProjectionCountsWithItsRowButNotWithItsQuery() {
        Apps.with(Shop.class).run(context -> {
            EntityManagerFactory factory = context.getBean(EntityManagerFactory.class);
            Shop.save(factory, Customer.of(1, 1, 10));
            try (EntityManager entities = factory.createEntityManager()) {
                Tuple row = entities.createQuery("select repeat('x', 100000) as note from Purchase", Tuple.class)
                        .getSingleResult();
                Note note = new SpelAwareProxyProjectionFactory().createProjection(Note.class, new TupleBackedMap(row));
                assertThat(note.getNote()).hasSize(100_000);
                assertThat(sizes.bytesOf(note)).isBetween(100_000L, 103_000L);
            }
        });
    }

    @Test
    void collectionsOfTheApplicationAreNeverAsked() {
        AtomicInteger asked = new AtomicInteger();
        List<String> lazy = new AbstractList<>() {
            @Override
            public String get(int index) {
                return "loaded " + asked.incrementAndGet();
            }

            @Override
            public int size() {
                return asked.incrementAndGet();
            }
        };
        List<String> subclass = new ArrayList<>() {
            @Override
            public int size() {
                return asked.incrementAndGet();
            }
        };

        sizes.bytesOf(List.of(lazy, subclass, Collections.unmodifiableList(lazy)));

        assertThat(asked).hasValue(0);
    }

    @Test
    void walkStopsAtProxiesAndClassLoaders() {
        Catalog catalog = new Catalog();
        ClassLoader loader = new ClassLoader(getClass().getClassLoader()) {
            final Catalog held = catalog;
        };
        Object proxy = Proxy.newProxyInstance(loader, new Class<?>[] {Supplier.class}, (self, method, none) -> catalog);

        assertThat(sizes.bytesOf(List.of(loader, proxy))).isLessThan(2_000);
    }

    @Test
    void walkStopsAtASingletonBeanButNotAtOthersOfItsClass() {
        Apps.with(Catalog.class).run(context -> {
            assertThat(sizes.bytesOf(new Link(context.getBean(Catalog.class)))).isLessThan(100);
            assertThat(sizes.bytesOf(new Link(new Catalog()))).isGreaterThan(MB);
        });
    }

    @Test
    void lazyAssociationsStayUnloaded() {
        Apps.with(Shop.class).run(context -> {
            EntityManagerFactory factory = context.getBean(EntityManagerFactory.class);
            Shop.save(factory, Customer.of(1, 3, 10));
            Shop.save(factory, Customer.of(2, 3, 10));
            try (EntityManager entities = factory.createEntityManager()) {
                Customer customer = entities.find(Customer.class, 1L);
                Purchase purchase = entities.find(Purchase.class, 200_000L);

                assertThat(sizes.bytesOf(List.of(customer, purchase, Collections.unmodifiableList(customer.purchases))))
                        .isLessThan(2_000);
                assertThat(List.of(customer.purchases, purchase.customer).stream()
                                .filter(Hibernate::isInitialized)
                                .count())
                        .isZero();
            }
        });
    }
}
