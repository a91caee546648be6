package example.database;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.once.OnceCache;
import dev.once.core.control.DefaultOnceCache;
import example.support.Apps;
import example.support.Body;
import java.sql.PreparedStatement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.ArgumentPreparedStatementSetter;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** An application that follows one database, for all tests of a class. Each test begins with the same rows and no results. */
public final class Shop implements BeforeAllCallback, BeforeEachCallback, AfterAllCallback {

    private static final String SCHEMA = """
            create table maker (id int primary key, name varchar(40), code varchar(10) unique)
            create table product (id int primary key, sku varchar(40) unique, cents int, maker int, \
                foreign key (maker) references maker (id) on delete cascade)
            create table review (id int primary key, product int, stars int, \
                foreign key (product) references product (id) on delete set null on update cascade)
            create table sale (id int primary key, product int)
            create table country (code varchar(10) primary key, name varchar(40))
            create table category (id int primary key, parent int, foreign key (parent) references category (id) on delete cascade)
            create view cheap as select id, cents from product where cents < 25
            create view cheapest as select min(cents) as cents from cheap""";

    private static final String ROWS = """
            delete from review
            delete from product
            delete from maker
            delete from sale
            delete from country
            delete from category
            insert into maker values (1, 'Acme', 'AC'), (2, 'Bolt', 'BO')
            insert into product values (1, 'A', 10, 1), (2, 'B', 20, 1), (3, 'C', 30, 2)
            insert into review values (1, 1, 5), (2, 3, 4)
            insert into sale values (1, 1)
            insert into country values ('de', 'Germany'), ('fr', 'France')
            insert into category values (1, null), (2, 1)""";

    private final Engine engine;
    private final UnaryOperator<String> address;
    private final List<Class<?>> beans;
    private ConfigurableApplicationContext context;
    private String url;

    /** A query with its values. */
    public record Query(String sql, List<?> values) {}

    /** A pool, with all that an application has around it. */
    public static class Pool {

        @Bean
        HikariDataSource dataSource(Environment environment) {
            HikariDataSource pool = new HikariDataSource();
            pool.setJdbcUrl(environment.getRequiredProperty("url"));
            pool.setUsername(environment.getProperty("user", Engine.USER));
            pool.setPassword("");
            pool.setMinimumIdle(0);
            pool.setMaximumPoolSize(environment.getProperty("connections", Integer.class, 4));
            pool.setConnectionTestQuery("select 1");
            return pool;
        }

        @Bean
        JdbcClient jdbc(DataSource source) {
            return JdbcClient.create(source);
        }

        @Bean
        PlatformTransactionManager transactionManager(DataSource source) {
            return new DataSourceTransactionManager(source);
        }
    }

    /** {@code beans} come on top of the pool and the {@link Queries}. */
    public Shop(Engine engine, Class<?>... beans) {
        this(engine, UnaryOperator.identity(), beans);
    }

    /** {@code address} changes the URL that the application uses. */
    public Shop(Engine engine, UnaryOperator<String> address, Class<?>... beans) {
        this.engine = engine;
        this.address = address;
        this.beans = List.of(beans);
    }

    /** Another application on this database, which the caller must close. */
    public ConfigurableApplicationContext start(Map<String, Object> settings, Class<?>... more) {
        Map<String, Object> properties =
                new HashMap<>(Map.of("once.database.enabled", true, "url", address.apply(url)));
        properties.putAll(settings);
        return Apps.start(
                properties,
                Stream.concat(Stream.of(Pool.class, Queries.class), Stream.of(more))
                        .toArray(Class<?>[]::new));
    }

    @Override
    public void beforeAll(ExtensionContext test) {
        url = engine.newDatabase();
        Engine.execute(url, SCHEMA.split("\n"));
        context = start(Map.of(), beans.toArray(Class<?>[]::new));
    }

    @Override
    public void beforeEach(ExtensionContext test) {
        Engine.execute(url, ROWS.split("\n"));
        bean(DefaultOnceCache.class).reset();
    }

    @Override
    public void afterAll(ExtensionContext test) {
        if (context != null) {
            context.close();
        }
    }

    public static Query query(String sql, Object... values) {
        return new Query(sql, List.of(values));
    }

    public static Query product(int id) {
        return query("select cents from product where id = ?", id);
    }

    public static Query all(String table) {
        return query("select * from " + table);
    }

    public Queries.Answer ask(Query query) {
        return queries().query(query.sql(), query.values());
    }

    /** Calls a cached method with this body. The name is its key. */
    public Queries.Answer cached(String name, Callable<?> body) {
        try {
            return queries().of(name, body);
        } catch (Exception e) {
            throw new AssertionError(e);
        }
    }

    /** Whether a second call of a query is a hit. */
    public boolean caches(Query query) {
        return ask(query).run() == ask(query).run();
    }

    /** The positions of the queries that run again after a statement. */
    public List<Integer> flushedBy(Query write, Query... queries) {
        return flushedBy(() -> write(write.sql(), write.values().toArray()), queries);
    }

    /** The positions of the queries that run again after some work. Each must be cached before it, and right after it. */
    public List<Integer> flushedBy(Body.Step work, Query... queries) {
        List<Queries.Answer> before = Stream.of(queries).map(this::ask).toList();
        assertThat(Stream.of(queries).map(this::ask)).as("the hits").containsExactlyElementsOf(before);
        try {
            work.run();
        } catch (Throwable failure) {
            throw new AssertionError(failure);
        }
        List<Queries.Answer> after = Stream.of(queries).map(this::ask).toList();
        for (int i = 0; i < queries.length; i++) {
            assertThat(after.get(i).rows())
                    .as(queries[i].sql())
                    .isEqualTo(Queries.rows(jdbc(), queries[i].sql(), queries[i].values()));
        }
        return IntStream.range(0, queries.length)
                .filter(i -> !after.get(i).equals(before.get(i)))
                .boxed()
                .toList();
    }

    public void write(String sql, Object... values) {
        if (values.length == 0) {
            new JdbcTemplate(source()).execute(sql);
        } else {
            new JdbcTemplate(source()).execute(sql, (PreparedStatement statement) -> {
                new ArgumentPreparedStatementSetter(values).setValues(statement);
                return statement.execute();
            });
        }
    }

    public void ddl(String... statements) {
        Stream.of(statements).forEach(this::write);
    }

    public TransactionTemplate transaction() {
        return new TransactionTemplate(bean(PlatformTransactionManager.class));
    }

    /** Asks on another thread, which is in no transaction. */
    public Queries.Answer askElsewhere(Query query) {
        return CompletableFuture.supplyAsync(() -> ask(query), task -> new Thread(task).start())
                .join();
    }

    public <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    public Queries queries() {
        return bean(Queries.class);
    }

    public JdbcClient jdbc() {
        return bean(JdbcClient.class);
    }

    public DataSource source() {
        return bean(DataSource.class);
    }

    public OnceCache cache() {
        return bean(OnceCache.class);
    }

    public Engine engine() {
        return engine;
    }

    public String url() {
        return url;
    }
}
