package example.transactions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceFlush;
import example.support.Apps;
import io.r2dbc.spi.ConnectionFactories;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.reactivestreams.Publisher;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.r2dbc.connection.R2dbcTransactionManager;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.transaction.ReactiveTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.reactive.TransactionalOperator;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;

/** R2DBC on H2, whose driver does all its work on the subscribing thread. */
class ReactiveTransactionsTest {

    private final ConfigurableApplicationContext context =
            Apps.start(Map.of(), ReactiveDatabase.class, Second.class, Prices.class, Offers.class);
    private final Prices prices = context.getBean(Prices.class);
    private final Offers offers = context.getBean(Offers.class);
    private final ReactiveTransactionManager manager =
            context.getBean("transactionManager", ReactiveTransactionManager.class);
    private final List<Integer> seen = new ArrayList<>();

    static class Second {
        @Bean
        R2dbcTransactionManager secondManager() {
            return new R2dbcTransactionManager(ConnectionFactories.get("r2dbc:h2:mem:///" + UUID.randomUUID()));
        }
    }

    static class Prices {
        @Autowired
        DatabaseClient client;

        @Once
        public Mono<Integer> price(String sku) {
            return read(sku);
        }

        @Once
        public Flux<Integer> all(String sku) {
            return read(sku).flux();
        }

        @Once(key = "'A'")
        public Mono<Integer> after(Mono<Void> connection) {
            return connection.then(read("A"));
        }

        @Once(condition = "false")
        public Mono<Integer> bypassed(String sku) {
            return read(sku);
        }

        @Once(transactional = false)
        public Mono<Integer> careless(String sku) {
            return read(sku);
        }

        public Mono<Integer> read(String sku) {
            return client.sql("select cents from price where sku = $1")
                    .bind(0, sku)
                    .map(row -> row.get(0, Integer.class))
                    .one();
        }

        public Mono<Void> write(int cents) {
            return client.sql("update price set cents = $1 where sku = 'A'")
                    .bind(0, cents)
                    .then();
        }

        @OnceFlush
        public Mono<Void> save(int cents) {
            return write(cents);
        }

        @OnceFlush
        public Flux<Void> saveAll(int cents) {
            return write(cents).flux();
        }
    }

    static class Offers {
        @Autowired
        Prices prices;

        @Once(transactional = false)
        public Mono<Integer> offer(boolean memoized) {
            return memoized ? prices.price("A") : prices.bypassed("A");
        }

        @Once
        @Transactional("transactionManager")
        public Mono<Integer> inOwnTransaction() {
            return prices.price("A");
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    private TransactionalOperator operator(Consumer<DefaultTransactionDefinition> settings) {
        DefaultTransactionDefinition definition = new DefaultTransactionDefinition();
        settings.accept(definition);
        return TransactionalOperator.create(manager, definition);
    }

    private Mono<Void> commit(Publisher<?>... steps) {
        return TransactionalOperator.create(manager)
                .transactional(Flux.concat(steps))
                .then();
    }

    private Mono<Void> rollBack(Publisher<?>... steps) {
        return rollBack(TransactionalOperator.create(manager), steps);
    }

    private static Mono<Void> rollBack(TransactionalOperator operator, Publisher<?>... steps) {
        return operator.execute(status -> {
                    status.setRollbackOnly();
                    return Flux.concat(steps);
                })
                .then();
    }

    private Flux<Integer> see(Publisher<Integer> value) {
        return Flux.from(value).doOnNext(seen::add);
    }

    /** Another subscriber, which has none of this one's context. */
    private static Mono<Void> outside(Publisher<?> step) {
        return Flux.from(step).contextWrite(any -> Context.empty()).then();
    }

    private Mono<Integer> price(boolean flux) {
        return flux ? prices.all("A").single() : prices.price("A");
    }

    private long misses(String bean, String method) {
        return Apps.figures(context, bean, method).misses.sum();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void nobodyElseSeesUncommittedData(boolean flux) {
        rollBack(prices.write(11), see(price(flux)), outside(see(price(flux))), see(price(flux)))
                .block();

        assertThat(seen).containsExactly(11, 10, 11);
        assertThat(price(flux).block()).isEqualTo(10);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void rollbackDropsTheResult(boolean flux) {
        rollBack(prices.write(11), price(flux)).block();

        assertThat(price(flux).block()).isEqualTo(10);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void commitSharesTheResult(boolean flux) {
        commit(prices.write(11), price(flux), price(flux)).block();

        assertThat(price(flux).block()).isEqualTo(11);
        assertThat(misses("prices", flux ? "all" : "price")).isOne();
    }

    @Test
    void cancelledTransactionDropsTheResult() {
        Disposable open =
                commit(prices.write(11), see(prices.price("A")), Mono.never()).subscribe();
        open.dispose();

        assertThat(seen).containsExactly(11);
        assertThat(prices.price("A").block()).isEqualTo(10);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void flushIsRepeatedAtCommit(boolean flux) {
        commit(flux ? prices.saveAll(11) : prices.save(11), outside(see(prices.price("A"))))
                .block();

        assertThat(seen).containsExactly(10);
        assertThat(prices.price("A").block()).isEqualTo(11);
    }

    @Test
    void transactionThatFlushedReadsNoResultOfOthers() {
        rollBack(prices.save(11), outside(see(offers.offer(true))), see(prices.price("A")), see(offers.offer(true)))
                .block();

        assertThat(seen).containsExactly(10, 11, 11);
    }

    @Test
    void writerThatIsSubscribedTwiceFlushesInEachTransaction() {
        Mono<Void> save = prices.save(11);
        rollBack(save).block();
        commit(save, outside(prices.price("A"))).block();

        assertThat(prices.price("A").block()).isEqualTo(11);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void outerResultIsAsPrivateAsTheInnerOne(boolean memoized) {
        rollBack(prices.write(11), see(offers.offer(memoized))).block();

        assertThat(seen).containsExactly(11);
        assertThat(offers.offer(memoized).block()).isEqualTo(10);
    }

    @Test
    void bodyWithItsOwnTransactionIsShared() {
        assertThat(Flux.concat(offers.inOwnTransaction(), offers.inOwnTransaction())
                        .toIterable())
                .containsExactly(10, 10);
        assertThat(misses("offers", "inOwnTransaction")).isOne();
    }

    @Test
    void readOnlyTransactionSharesAtOnce() {
        rollBack(operator(it -> it.setReadOnly(true)), prices.price("A"), outside(prices.price("A")))
                .block();

        assertThat(misses("prices", "price")).isOne();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void snapshotFromBeforeAFlushIsNotShared(boolean readOnly) {
        // The driver does not pass a transaction's isolation level on to the database.
        Mono<Void> snapshot = context.getBean(DatabaseClient.class)
                .sql("set session characteristics as transaction isolation level snapshot")
                .then();
        operator(it -> it.setReadOnly(readOnly))
                .transactional(
                        Flux.concat(snapshot, prices.read("A"), outside(prices.save(11)), see(prices.price("A"))))
                .blockLast();

        assertThat(seen).containsExactly(10);
        assertThat(prices.price("A").block()).isEqualTo(11);
    }

    @Test
    void suspendedTransactionKeepsItsResultsToItself() {
        TransactionalOperator inner =
                operator(it -> it.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW));
        rollBack(
                        prices.write(11),
                        see(prices.price("A")),
                        inner.transactional(see(prices.price("A"))),
                        see(prices.price("A")))
                .block();

        assertThat(seen).containsExactly(11, 10, 11);
        assertThat(prices.price("A").block()).isEqualTo(10);
    }

    @Test
    void rollbackToASavepointDropsTheResult() {
        TransactionalOperator nested =
                operator(it -> it.setPropagationBehavior(TransactionDefinition.PROPAGATION_NESTED));
        commit(rollBack(nested, prices.write(11), see(prices.price("A")))).block();

        assertThat(seen).containsExactly(11);
        assertThat(prices.price("A").block()).isEqualTo(10);
    }

    private TransactionalOperator second() {
        return TransactionalOperator.create(context.getBean("secondManager", ReactiveTransactionManager.class));
    }

    @Test
    void commitInsideAnotherManagersTransactionSharesNothing() {
        rollBack(prices.write(11), second().transactional(see(prices.price("A"))))
                .block();

        assertThat(seen).containsExactly(11);
        assertThat(prices.price("A").block()).isEqualTo(10);
    }

    @Test
    void flushIsRepeatedWhenAnotherManagersTransactionEnds() {
        commit(second().transactional(prices.save(11)), outside(see(prices.price("A"))))
                .block();

        assertThat(seen).containsExactly(10);
        assertThat(prices.price("A").block()).isEqualTo(11);
    }

    @Test
    void commitInsideABlockingTransactionSharesNothing() {
        DataSourceTransactionManager blocking =
                new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:"));
        new TransactionTemplate(blocking)
                .executeWithoutResult(status -> commit(prices.price("A")).block());
        prices.price("A").block();

        assertThat(misses("prices", "price")).isEqualTo(2);
    }

    @Test
    void flushIsRepeatedWhenABlockingTransactionAroundItEnds() {
        DataSourceTransactionManager blocking =
                new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:"));
        new TransactionTemplate(blocking).executeWithoutResult(status -> {
            commit(prices.save(11)).block();
            CompletableFuture.runAsync(() -> prices.price("A").block()).join();
        });
        prices.price("A").block();

        assertThat(misses("prices", "price")).isEqualTo(2);
    }

    @Test
    void readOnlyTransactionTakesOverFromARunnerThatHasNoConnection() {
        Disposable runner = prices.after(Mono.never()).subscribe();
        Mono<Integer> waiter = operator(it -> it.setReadOnly(true)).transactional(prices.after(Mono.empty()));

        assertThat(waiter.block(Duration.ofSeconds(20))).isEqualTo(10);
        runner.dispose();
    }

    @Test
    void methodThatIsNotTransactionalSharesAtOnce() {
        rollBack(prices.write(11), prices.careless("A")).block();

        assertThat(prices.careless("A").block()).isEqualTo(11);
    }
}
