package example.transactions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceFlush;
import dev.once.OnceScope;
import example.support.Apps;
import example.support.Body;
import example.support.Database;
import example.support.OnceTicker;
import example.support.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

class TransactionsTest {

    private final ConfigurableApplicationContext context =
            Apps.start(Map.of(), Database.class, Body.class, OnceTicker.class, Prices.class);
    private final Prices prices = context.getBean(Prices.class);
    private final Body body = context.getBean(Body.class);
    private final OnceCache cache = context.getBean(OnceCache.class);
    private final JdbcTemplate jdbc = context.getBean(JdbcTemplate.class);

    static class Prices {

        @Autowired
        JdbcTemplate jdbc;

        @Autowired
        Body body;

        @Once
        public int price(String sku) {
            int cents = jdbc.queryForObject("select cents from price where sku = ?", Integer.class, sku);
            body.run();
            return cents;
        }

        @Once(transactional = false)
        public int constant() {
            return body.run();
        }

        @Once(scope = OnceScope.TRANSACTION, maxSize = 2)
        public int perTransaction(String sku) {
            return body.run();
        }

        @Transactional
        @OnceFlush(method = "price", key = "#sku")
        public void update(String sku, int cents) {
            jdbc.update("update price set cents = ? where sku = ?", cents, sku);
            body.run();
        }
    }

    interface Work {
        void run() throws Exception;
    }

    @AfterEach
    void close() {
        context.close();
    }

    private void in(int propagation, boolean readOnly, boolean commit, Work work) {
        TransactionTemplate template = new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
        template.setPropagationBehavior(propagation);
        template.setReadOnly(readOnly);
        template.executeWithoutResult(status -> {
            try {
                work.run();
            } catch (Exception e) {
                throw new IllegalStateException(e);
            }
            if (!commit) {
                status.setRollbackOnly();
            }
        });
    }

    private void committed(Work work) {
        in(TransactionDefinition.PROPAGATION_REQUIRED, false, true, work);
    }

    private void rolledBack(Work work) {
        in(TransactionDefinition.PROPAGATION_REQUIRED, false, false, work);
    }

    private void write(int cents) {
        jdbc.update("update price set cents = ? where sku = 'A'", cents);
    }

    private int priceForOthers() throws Exception {
        return Task.start(() -> prices.price("A")).get();
    }

    @Test
    void uncommittedResultIsPrivateComesFirstAndDiesWithARollback() {
        rolledBack(() -> {
            write(11);
            assertThat(prices.price("A")).isEqualTo(11);
            assertThat(cache.count()).isZero();
            assertThat(priceForOthers()).isEqualTo(10);
            assertThat(prices.price("A")).isEqualTo(11);
        });

        assertThat(prices.price("A")).isEqualTo(10);
        assertThat(body.runs()).isEqualTo(2);
    }

    @Test
    void privateResultIsStoredOnCommit() {
        committed(() -> {
            write(11);
            prices.price("A");
        });

        assertThat(prices.price("A")).isEqualTo(11);
        assertThat(body.runs()).isEqualTo(1);
    }

    @Test
    void transactionGetsStoredHits() {
        prices.price("A");
        committed(() -> assertThat(prices.price("A")).isEqualTo(10));

        assertThat(body.runs()).isEqualTo(1);
    }

    @Test
    void missInATransactionJoinsNoRun() throws Exception {
        Body.Gate gate = body.holdNext();
        Task<Integer> outside = Task.start(() -> prices.price("A"));
        gate.awaitEntered();

        rolledBack(() -> {
            write(11);
            assertThat(prices.price("A")).isEqualTo(11);
        });
        gate.open();
        assertThat(outside.get()).isEqualTo(10);
    }

    @Test
    void missInATransactionIsNotJoined() {
        rolledBack(() -> {
            write(11);
            body.next(() -> assertThat(priceForOthers()).isEqualTo(10));
            assertThat(prices.price("A")).isEqualTo(11);
        });
    }

    @Test
    void readOnlyTransactionSharesAtOnce() {
        in(TransactionDefinition.PROPAGATION_REQUIRED, true, false, () -> {
            prices.price("A");
            assertThat(cache.count()).isEqualTo(1);
        });
    }

    @Test
    void flushByAnotherThreadKeepsAPrivateResultFromBeingStored() {
        committed(() -> {
            prices.price("A");
            Task.start(() -> cache.flush("prices")).get();
        });

        assertThat(cache.count()).isZero();
    }

    @Test
    void rollbackToASavepointDropsPrivateResults() {
        committed(() -> in(TransactionDefinition.PROPAGATION_NESTED, false, false, () -> {
            write(11);
            assertThat(prices.price("A")).isEqualTo(11);
        }));

        assertThat(prices.price("A")).isEqualTo(10);
    }

    @Test
    void methodThatIsNotTransactionalSharesAtOnce() {
        rolledBack(() -> assertThat(
                        List.of(prices.constant(), Task.start(prices::constant).get()))
                .containsOnly(1));

        assertThat(prices.constant()).isEqualTo(1);
    }

    @Test
    void flushInATransactionAppliesAtOnceAndAgainWhenItEnds() {
        prices.price("A");
        committed(() -> {
            prices.update("A", 11);
            assertThat(cache.count()).isZero();
            assertThat(priceForOthers()).isEqualTo(10);
            assertThat(prices.price("A"))
                    .as("its own write, not what the other thread stored")
                    .isEqualTo(11);
        });

        assertThat(prices.price("A")).isEqualTo(11);
    }

    @Test
    void oldValueIsGoneBeforeAfterCommitCallbacksRun() {
        List<Integer> seen = new ArrayList<>();
        committed(() -> {
            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                @Override
                public void afterCommit() {
                    seen.add(CompletableFuture.supplyAsync(() -> prices.price("A"))
                            .join());
                }
            });
            prices.update("A", 11);
            priceForOthers();
        });

        assertThat(seen).containsExactly(11);
    }

    @Test
    void flushOnWriteActsAfterTheMethodsOwnTransaction() {
        body.next(() -> assertThat(priceForOthers()).isEqualTo(10));
        prices.update("A", 11);

        assertThat(prices.price("A")).isEqualTo(11);
    }

    @Test
    void innerTransactionDoesNotSeeTheOuterOnesResults() {
        rolledBack(() -> {
            write(11);
            prices.price("A");
            in(
                    TransactionDefinition.PROPAGATION_REQUIRES_NEW,
                    false,
                    true,
                    () -> assertThat(prices.price("A")).isEqualTo(10));
            assertThat(prices.price("A")).isEqualTo(11);
        });

        assertThat(TransactionSynchronizationManager.getResourceMap()).isEmpty();
    }

    @Test
    void hitLooksForNoTransactionUnlessOneHoldsStateForItsMethod() {
        prices.price("A");
        committed(() -> prices.price("B"));

        committed(() -> {
            prices.price("A");
            assertThat(TransactionSynchronizationManager.getSynchronizations()).isEmpty();
        });
    }

    @Test
    void transactionScopeLastsForTheCallersTransaction() {
        List<Integer> seen = new ArrayList<>();
        Work call = () -> seen.add(prices.perTransaction("A"));
        committed(() -> {
            call.run();
            in(TransactionDefinition.PROPAGATION_REQUIRES_NEW, true, true, call);
            call.run();
            in(TransactionDefinition.PROPAGATION_NESTED, false, false, call);
            call.run();
        });
        committed(call);

        assertThat(seen).containsExactly(1, 2, 1, 1, 3, 4);
        assertThat(cache.count()).isZero();
    }

    @Test
    void transactionScopeIsABypassOutsideATransaction() {
        assertThat(List.of(prices.perTransaction("A"), prices.perTransaction("A")))
                .containsExactly(1, 2);
        assertThat(Apps.counts(context, "prices", "perTransaction")).containsExactly(0L, 0L, 0L, 2L);
    }

    @Test
    void transactionScopeObeysFlushDisableAndMaxSize() {
        committed(() -> {
            prices.perTransaction("A");
            Task.start(() -> cache.flush("prices")).get();
            assertThat(prices.perTransaction("A")).isEqualTo(2);
            cache.disable("prices");
            assertThat(prices.perTransaction("A")).isEqualTo(3);
            cache.enable("prices");
            assertThat(prices.perTransaction("A")).isEqualTo(2);
            List.of("B", "C", "D").forEach(prices::perTransaction);
            assertThat(Apps.figures(context, "prices", "perTransaction").evicted.sum())
                    .isEqualTo(2);
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void snapshotFromBeforeAFlushIsNotStored(boolean readOnly) {
        TransactionTemplate snapshot = new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
        snapshot.setIsolationLevel(TransactionDefinition.ISOLATION_REPEATABLE_READ);
        snapshot.setReadOnly(readOnly);
        snapshot.executeWithoutResult(status -> {
            jdbc.queryForList("select * from price");
            CompletableFuture.runAsync(() -> prices.update("A", 11)).join();
            assertThat(List.of(prices.price("A"), prices.price("A"))).containsOnly(10);
        });

        assertThat(body.runs())
                .as("the update, and one read in the transaction")
                .isEqualTo(2);
        assertThat(prices.price("A")).isEqualTo(11);
    }

    static class SecondManager {

        @Bean(defaultCandidate = false)
        PlatformTransactionManager second() {
            return new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:"));
        }
    }

    @Test
    void anotherManagersCommitStoresNothingOfASurroundingTransactionAndItsFlushIsRepeatedThere() {
        Apps.with(Database.class, SecondManager.class, Body.class, Prices.class).run(two -> {
            Prices own = two.getBean(Prices.class);
            TransactionTemplate inner =
                    new TransactionTemplate(two.getBean("second", PlatformTransactionManager.class));
            two.getBean(TransactionTemplate.class).executeWithoutResult(status -> {
                two.getBean(JdbcTemplate.class).update("update price set cents = 99");
                inner.executeWithoutResult(any -> assertThat(own.price("A")).isEqualTo(99));
                status.setRollbackOnly();
            });
            assertThat(own.price("A")).isEqualTo(10);

            two.getBean(TransactionTemplate.class).executeWithoutResult(status -> {
                two.getBean(JdbcTemplate.class).update("update price set cents = 12");
                inner.executeWithoutResult(any -> two.getBean(OnceCache.class).flush());
                assertThat(CompletableFuture.supplyAsync(() -> own.price("A")).join())
                        .isEqualTo(10);
            });
            assertThat(own.price("A")).isEqualTo(12);
        });
    }

    @Test
    void readOnlyWaiterThatHoldsAConnectionTakesOverFromARunnerThatMayNeedIt() throws Exception {
        Body.Gate gate = body.holdNext();
        Task<Integer> starved = Task.start(() -> prices.price("A"));
        gate.awaitEntered();
        Callable<Object> read = () -> {
            in(TransactionDefinition.PROPAGATION_REQUIRED, true, true, () -> prices.price("A"));
            return true;
        };
        List<Task<Object>> waiters = List.of(Task.waiting(read), Task.waiting(read));
        context.getBean(OnceTicker.class).advance("2s");

        for (Task<Object> waiter : waiters) {
            waiter.get();
        }
        assertThat(body.runs()).isEqualTo(2);
        gate.open();
        assertThat(starved.get()).isEqualTo(10);
    }
}
