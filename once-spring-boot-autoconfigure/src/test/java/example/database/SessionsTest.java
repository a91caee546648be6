package example.database;

import static org.assertj.core.api.Assertions.assertThat;

import example.database.Libraries.JpaCheap;
import example.database.Libraries.JpaCountry;
import example.database.Libraries.JpaMaker;
import example.database.Libraries.JpaProduct;
import example.database.Libraries.JpaReview;
import example.database.Libraries.ProductMapper;
import example.database.Queries.Answer;
import jakarta.persistence.CacheRetrieveMode;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.apache.ibatis.session.ExecutorType;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mybatis.spring.SqlSessionTemplate;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Reads that Hibernate or MyBatis answers from memory, and writes that they have not sent. */
@ExtendWith(OutputCaptureExtension.class)
class SessionsTest {
    @RegisterExtension
    static final Shop SHOP = new Shop(Engine.H2, Libraries.class);

    private EntityManagerFactory factory;
    private EntityManager entities;

    @BeforeEach
    void emptyHibernatesCaches() {
        factory = SHOP.bean(EntityManagerFactory.class);
        factory.getCache().unwrap(org.hibernate.Cache.class).evictAllRegions();
        entities = SharedEntityManagerCreator.createSharedEntityManager(factory);
    }

    /** As open-in-view does. */
    private <T> T inView(Supplier<T> request) {
        try (EntityManager manager = factory.createEntityManager()) {
            TransactionSynchronizationManager.bindResource(factory, new EntityManagerHolder(manager));
            return request.get();
        } finally {
            TransactionSynchronizationManager.unbindResource(factory);
        }
    }

    /** The result of a run whose entity manager had loaded all that it reads. */
    private Answer fromMemory(Supplier<?> read) {
        return inView(() -> {
            read.get();
            return SHOP.cached("read", read::get);
        });
    }

    private Answer again(Supplier<?> read) {
        return inView(() -> SHOP.cached("read", read::get));
    }

    private static <T> T readOnly(Supplier<T> work) {
        TransactionTemplate transaction = SHOP.transaction();
        transaction.setReadOnly(true);
        return transaction.execute(status -> work.get());
    }

    private static void elsewhere(String sql, Object... values) {
        CompletableFuture.runAsync(() -> SHOP.write(sql, values), task -> new Thread(task).start())
                .join();
    }

    private int price() {
        return entities.find(JpaProduct.class, 1).cents;
    }

    private String germany() {
        return entities.find(JpaCountry.class, "de").name;
    }

    @Test
    void heldEntityStandsForItsRow() {
        Answer first = fromMemory(this::price);
        SHOP.write("update product set cents = 21 where id = ?", 2);
        assertThat(again(this::price)).isEqualTo(first);

        SHOP.write("update product set cents = 11 where id = ?", 1);
        assertThat(again(this::price).rows()).isEqualTo("11");
    }

    @Test
    void heldEntityThatIsOlderThanAWriteIsNotShared() {
        Answer old = inView(() -> {
            price();
            elsewhere("update product set cents = 11 where id = ?", 1);
            return SHOP.cached("read", this::price);
        });
        assertThat(old.rows()).isEqualTo("10");
        assertThat(again(this::price).rows()).isEqualTo("11");
    }

    @Test
    void heldCollectionStandsForItsTable() {
        Supplier<Integer> count =
                () -> entities.find(JpaMaker.class, 2).products.size();
        assertThat(fromMemory(count)).isEqualTo(again(count));
        SHOP.write("insert into product values (4, 'D', 40, 2)");
        assertThat(again(count).rows()).isEqualTo("2");
    }

    @Test
    void heldFormulaStandsForEveryTable() {
        Supplier<Integer> sales = () -> entities.find(JpaReview.class, 1).sales;
        assertThat(fromMemory(sales)).isEqualTo(again(sales));
        SHOP.write("insert into sale values (2, 1)");
        assertThat(again(sales).rows()).isEqualTo("2");
    }

    @Test
    void heldEntityOfAViewStandsForTheViewsTables() {
        Supplier<Integer> cheap = () -> entities.find(JpaCheap.class, 1).cents;
        assertThat(fromMemory(cheap)).isEqualTo(again(cheap));
        SHOP.write("update product set cents = 11 where id = ?", 1);
        assertThat(again(cheap).rows()).isEqualTo("11");
    }

    @Test
    void plainJdbcInheritsNothingFromThePersistenceContext() {
        Answer sales = inView(() -> {
            price();
            return SHOP.ask(Shop.all("sale"));
        });
        SHOP.write("update product set cents = 11 where id = ?", 1);
        assertThat(SHOP.ask(Shop.all("sale"))).isEqualTo(sales);
    }

    @Test
    void outerResultFollowsWhatAnInnerRunFoundInMemory() {
        Supplier<String> outer = () -> SHOP.cached("inner", this::price).rows();
        inView(() -> {
            price();
            return SHOP.cached("read", outer::get);
        });
        SHOP.write("update product set cents = 11 where id = ?", 1);
        assertThat(again(outer).rows()).isEqualTo("11");
    }

    /** The inner run leaves the row in the session, and gives the outer one no label for it. */
    @ParameterizedTest
    @CsvSource({"true, true", "true, false", "false, true", "false, false"})
    void outerRunFollowsWhatItFindsInMemoryAfterAnInnerRunThatIgnoresIt(boolean myBatis, boolean standalone) {
        Supplier<Integer> price = myBatis ? () -> SHOP.bean(ProductMapper.class).price(1) : this::price;
        Supplier<Integer> body = () -> readOnly(() -> {
            if (standalone) {
                SHOP.queries().standaloneOf("inner", () -> SHOP.cached("innermost", price::get));
            } else {
                SHOP.queries().ignoringProducts("inner", price);
            }
            return price.get();
        });
        assertThat(SHOP.cached("outer", body::get)).isEqualTo(SHOP.cached("outer", body::get));

        SHOP.write("update product set cents = 11 where id = ?", 1);

        assertThat(SHOP.cached("outer", body::get).rows()).isEqualTo("11");
    }

    @Test
    void outerRunIgnoresWhatAnInnerRunWithASessionOfItsOwnIgnores() {
        Supplier<Object> body = () -> SHOP.queries().ignoringProducts("inner", () -> readOnly(() -> price() + price()));
        Answer first = SHOP.cached("outer", body::get);

        SHOP.write("update product set cents = 11 where id = ?", 1);

        assertThat(SHOP.cached("outer", body::get)).isEqualTo(first);
    }

    @Test
    void outerRunIgnoresWhatItsInnerRunIgnoresOnceThatHits() {
        Supplier<Object> body = () -> readOnly(() -> SHOP.queries().ignoringProducts("inner", () -> price() + price()));
        SHOP.cached("outer", body::get);
        SHOP.write("update product set cents = 11 where id = ?", 1);
        Answer second = SHOP.cached("outer", body::get);

        SHOP.write("update product set cents = 12 where id = ?", 1);

        assertThat(SHOP.cached("outer", body::get)).isEqualTo(second);
    }

    @Test
    void transactionSeesEachOfItsUnsentEdits() {
        Supplier<Object> total = () -> entities.createQuery("select sum(cents) from product", Long.class)
                .getSingleResult();
        SHOP.cached("read", total::get);
        SHOP.transaction().executeWithoutResult(status -> {
            for (int cents : new int[] {11, 12}) {
                entities.find(JpaProduct.class, 1).cents = cents;
                assertThat(SHOP.cached("price", this::price).rows()).isEqualTo("" + cents);
                assertThat(SHOP.cached("read", total::get).rows()).isEqualTo("" + (cents + 50));
            }
        });
        assertThat(again(total).rows()).isEqualTo("62");
    }

    @Test
    void transactionSeesTheRemovalOfAnEntityThatItNeverLoaded() {
        Supplier<Object> count = () ->
                entities.createQuery("select count(*) from product", Long.class).getSingleResult();
        Supplier<Object> exists = () -> entities.find(JpaProduct.class, 2) != null;
        SHOP.cached("count", count::get);
        SHOP.transaction().executeWithoutResult(status -> {
            entities.remove(entities.getReference(JpaProduct.class, 2));
            assertThat(SHOP.cached("read", exists::get).rows()).isEqualTo("false");
            // Hibernate sends nothing before a query while it holds no entity.
            price();
            assertThat(SHOP.cached("count", count::get).rows()).isEqualTo("2");
        });
        SHOP.write("insert into product values (2, 'B', 20, 1)");
        assertThat(again(exists).rows()).isEqualTo("true");
    }

    @Test
    void editThatIsNeverSentReachesNobodyElse() {
        SHOP.transaction().executeWithoutResult(status -> {
            entities.find(JpaProduct.class, 1).cents = 11;
            assertThat(SHOP.cached("read", this::price).rows()).isEqualTo("11");
            entities.clear();
        });
        assertThat(again(this::price).rows()).isEqualTo("10");
    }

    @Test
    void runReadsPastTheSecondLevelCache() {
        germany();
        SHOP.write("update country set name = 'Deutschland'");
        assertThat(germany()).as("what Hibernate's cache holds").isEqualTo("Germany");

        assertThat(SHOP.cached("alone", this::germany).rows()).isEqualTo("Deutschland");
    }

    @Test
    void runReadsPastTheSecondLevelCacheOfAnOpenEntityManagerAndLeavesItOn() {
        germany();
        entities.find(JpaCountry.class, "fr");
        SHOP.write("update country set name = 'new'");
        inView(() -> {
            assertThat(SHOP.cached("read", this::germany).rows()).isEqualTo("new");
            return assertThat(entities.find(JpaCountry.class, "fr").name).isEqualTo("France");
        });
        assertThat(again(this::germany)).isEqualTo(again(this::germany));
    }

    @Test
    void runReadsPastTheQueryCache() {
        Supplier<Object> total = () -> entities.createQuery("select sum(cents) from product", Long.class)
                .setHint("org.hibernate.cacheable", true)
                .getSingleResult();
        total.get();
        SHOP.write("update product set cents = 1");
        assertThat(total.get()).as("what Hibernate's cache holds").isEqualTo(60L);

        assertThat(again(total).rows()).isEqualTo("3");
        SHOP.write("update product set cents = 2");
        assertThat(SHOP.cached("read", total::get).rows()).isEqualTo("6");
    }

    @Test
    void entityThatCameFromTheSecondLevelCacheIsNotShared() {
        germany();
        SHOP.write("update country set name = 'Deutschland'");
        assertThat(fromMemory(this::germany).rows()).isEqualTo("Germany");
        assertThat(again(this::germany).rows()).isEqualTo("Deutschland");
    }

    @Test
    void runThatInsistsOnTheSecondLevelCacheIsNotCached(CapturedOutput log) {
        germany();
        Supplier<String> hinted = () -> entities.find(
                        JpaCountry.class,
                        "de",
                        Map.<String, Object>of("jakarta.persistence.cache.retrieveMode", CacheRetrieveMode.USE))
                .name;
        assertThat(again(hinted)).isNotEqualTo(again(hinted));
        assertThat(log.getAll()).containsOnlyOnce("when Hibernate's own cache answers it");
    }

    @Test
    void myBatisSessionThatIsOlderThanAWriteIsNotShared() {
        ProductMapper mapper = SHOP.bean(ProductMapper.class);
        TransactionTemplate supports = SHOP.transaction();
        supports.setPropagationBehavior(TransactionDefinition.PROPAGATION_SUPPORTS);
        Answer old = supports.execute(status -> {
            mapper.price(1);
            elsewhere("update product set cents = 11 where id = ?", 1);
            return SHOP.cached("read", () -> mapper.price(1));
        });
        assertThat(old.rows()).isEqualTo("10");
        assertThat(SHOP.cached("read", () -> mapper.price(1)).rows()).isEqualTo("11");
    }

    @Test
    void transactionSeesTheWritesThatAMyBatisBatchHoldsBack() {
        ProductMapper mapper = new SqlSessionTemplate(
                        SHOP.bean(SqlSessionTemplate.class).getSqlSessionFactory(), ExecutorType.BATCH)
                .getMapper(ProductMapper.class);
        SHOP.cached("read", mapper::total);
        SHOP.transaction().executeWithoutResult(status -> {
            mapper.reprice(1, 11);
            assertThat(SHOP.cached("read", mapper::total).rows()).isEqualTo("61");
        });
    }
}
