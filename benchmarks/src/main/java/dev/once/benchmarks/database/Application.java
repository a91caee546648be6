package dev.once.benchmarks.database;

import com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration;
import com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider;
import com.zaxxer.hikari.HikariDataSource;
import dev.once.OnceCache;
import dev.once.autoconfigure.OnceAutoConfiguration;
import dev.once.autoconfigure.OnceMetricsAutoConfiguration;
import jakarta.persistence.EntityManagerFactory;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import javax.sql.DataSource;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.aop.AopAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration;
import org.springframework.boot.cache.autoconfigure.metrics.CacheMetricsAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.CompositeMeterRegistryAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.export.prometheus.PrometheusMetricsExportAutoConfiguration;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.transaction.annotation.EnableTransactionManagement;

/** A Boot application with a pool and tables of its own, and with either Once or the peers. It knows what its tables hold. */
final class Application implements AutoCloseable {
    static final int PRODUCTS = 10_000;
    static final int REVIEWS_EACH = 5;

    private static final String TABLES = """
            create table product (id bigint primary key, name text, cents int);
            create table review (id bigint primary key, product bigint references product, author text, stars int);
            create table stock (id bigint primary key, amount int);
            create index on review (product);
            insert into product select id, 'product ' || id, 0 from generate_series(0, %d - 1) id;
            insert into review select id * %2$d + n, id, 'author ' || n, 0 from product, generate_series(0, %2$d - 1) n order by 1;
            insert into stock select id, 0 from product;
            analyze product, review, stock""".formatted(PRODUCTS, REVIEWS_EACH);

    final int[] cents = new int[PRODUCTS];
    final int[] stars = new int[PRODUCTS * REVIEWS_EACH];

    /** The pool itself, which nothing watches. */
    final HikariDataSource pool = new HikariDataSource();

    private final ConfigurableApplicationContext context;

    private Application(String schema, Class<?> configuration, String... properties) {
        pool.setJdbcUrl("jdbc:postgresql://127.0.0.1:" + System.getenv("PGPORT") + "/" + System.getenv("PGDATABASE")
                + "?sslmode=disable&currentSchema=" + schema);
        pool.setUsername(System.getenv("PGUSER"));
        pool.setPassword(System.getenv("PGPASSWORD"));
        pool.setMaximumPoolSize(1);
        context = new SpringApplicationBuilder(configuration)
                .web(WebApplicationType.NONE)
                .bannerMode(Banner.Mode.OFF)
                .registerShutdownHook(false)
                .properties("logging.level.root=warn")
                .properties(properties)
                .initializers((GenericApplicationContext beans) -> {
                    JdbcClient.create(pool)
                            .sql("create schema " + schema + "; " + TABLES)
                            .update();
                    beans.registerBean(DataSource.class, () -> pool);
                })
                .run();
    }

    static Application withOnce() {
        return new Application("once", WithOnce.class, "once.database.enabled=true");
    }

    static Application withPeers() {
        return new Application(
                "peers",
                WithPeers.class,
                "spring.cache.type=caffeine",
                "spring.cache.cache-names=byKey,all",
                "spring.cache.caffeine.spec=maximumSize=10000,recordStats");
    }

    <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    /** A peer's cache does not hear of what another row has written, so each row begins with none. */
    void emptyCaches() {
        context.getBeanProvider(OnceCache.class).ifAvailable(OnceCache::flush);
        context.getBeanProvider(CacheManager.class)
                .ifAvailable(caches -> caches.getCacheNames()
                        .forEach(name ->
                                Objects.requireNonNull(caches.getCache(name)).clear()));
        bean(EntityManagerFactory.class).getCache().evictAll();
    }

    @Override
    public void close() {
        context.close();
    }

    private static LocalContainerEntityManagerFactoryBean entities(DataSource source, Map<String, ?> properties) {
        var factory = new LocalContainerEntityManagerFactoryBean();
        factory.setDataSource(source);
        factory.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
        factory.setPackagesToScan(Product.class.getPackageName());
        factory.setJpaPropertyMap(properties);
        return factory;
    }

    @EnableTransactionManagement(proxyTargetClass = true)
    @ImportAutoConfiguration({
        MetricsAutoConfiguration.class,
        CompositeMeterRegistryAutoConfiguration.class,
        PrometheusMetricsExportAutoConfiguration.class
    })
    static class Common {
        @Bean
        JdbcClient jdbc(DataSource source) {
            return JdbcClient.create(source);
        }

        @Bean
        JpaTransactionManager transactionManager(EntityManagerFactory factory) {
            return new JpaTransactionManager(factory);
        }
    }

    @Import({Common.class, Shop.WithOnce.class})
    @ImportAutoConfiguration({
        AopAutoConfiguration.class,
        OnceAutoConfiguration.class,
        OnceMetricsAutoConfiguration.class
    })
    static class WithOnce {
        @Bean
        LocalContainerEntityManagerFactoryBean entityManagerFactory(DataSource source) {
            return entities(source, Map.of("hibernate.cache.use_second_level_cache", false));
        }
    }

    @Import({Common.class, Shop.EvictingByKey.class, Shop.EvictingAll.class})
    @EnableCaching(proxyTargetClass = true)
    @ImportAutoConfiguration({CacheAutoConfiguration.class, CacheMetricsAutoConfiguration.class})
    static class WithPeers {
        /** The regions that Hibernate would make by itself serialize each entry. These hold references, and have room for every row. */
        @Bean
        LocalContainerEntityManagerFactoryBean entityManagerFactory(DataSource source) {
            javax.cache.CacheManager regions = new CaffeineCachingProvider().getCacheManager();
            for (String region : List.of("products", "reviewsOfProducts", "reviews")) {
                var configuration = new CaffeineConfiguration<>();
                configuration.setStoreByValue(false);
                configuration.setMaximumSize(OptionalLong.of(4L * PRODUCTS * REVIEWS_EACH));
                regions.createCache(region, configuration);
            }
            return entities(
                    source,
                    Map.of(
                            "hibernate.cache.region.factory_class", "jcache",
                            "hibernate.javax.cache.cache_manager", regions,
                            "hibernate.javax.cache.missing_cache_strategy", "fail"));
        }
    }
}
