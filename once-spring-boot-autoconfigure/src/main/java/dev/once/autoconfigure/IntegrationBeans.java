package dev.once.autoconfigure;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.OnceScope;
import dev.once.core.control.Cluster;
import dev.once.core.flush.TransactionResolver;
import dev.once.core.result.ResultRule;
import dev.once.core.run.AsyncReturnType;
import dev.once.core.spi.PersistenceContexts;
import dev.once.core.spi.ReplicaLag;
import dev.once.core.spi.RunListener;
import dev.once.core.spi.RunServices;
import dev.once.core.spi.RunTracer;
import dev.once.core.spi.ScopeResolver;
import dev.once.core.spi.SubscriberTransactions;
import dev.once.core.spi.VaryByResolver;
import dev.once.core.structure.EntitySupport;
import dev.once.core.support.BackgroundThreads;
import dev.once.integration.copy.KryoCopier;
import dev.once.integration.monitoring.SlowRunReporter;
import dev.once.spring.advice.Integrations;
import dev.once.spring.advice.TestDoubles;
import dev.once.spring.config.OnceProperties;
import dev.once.spring.config.TimeSetting;
import dev.once.spring.key.VaryByRegistry;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.ClassUtils;
import org.springframework.util.function.SingletonSupplier;

/** Collects the integrations that a context's configurations declare. It makes none of the application's own beans. */
final class IntegrationBeans {

    private IntegrationBeans() {}

    static Integrations of(ConfigurableApplicationContext context, OnceProperties properties) {
        ConfigurableListableBeanFactory beans = context.getBeanFactory();
        Ticker ticker = ticker(beans);
        Cluster cluster = first(beans, Cluster.class).orElse(null);
        VaryByRegistry sources = new VaryByRegistry(beans, all(beans, VaryByResolver.class));
        List<ResultRule> rules = all(beans, ResultRule.class);
        EntitySupport entities = first(beans, EntitySupport.class).orElse(EntitySupport.NONE);
        List<ScopeResolver> scopes = all(beans, ScopeResolver.class);
        RunServices services = new RunServices(
                ticker,
                first(beans, TransactionResolver.class).orElse(TransactionResolver.NONE),
                scopes.stream()
                        .filter(scope -> scope.kind() == OnceScope.REQUEST)
                        .findFirst()
                        .orElse(null),
                sources,
                new BackgroundThreads(lazily(beans, "onceExecutor", Executor.class)),
                slowRuns(properties.slow(), context, ticker),
                first(beans, RunTracer.class).orElse(RunTracer.NONE),
                first(beans, SubscriberTransactions.class).orElse(SubscriberTransactions.NONE),
                all(beans, PersistenceContexts.class).stream()
                        .reduce(PersistenceContexts::and)
                        .orElse(PersistenceContexts.NONE),
                Optional.ofNullable(properties.defaults().replicaLag())
                        .map(TimeSetting::duration)
                        .map(lag -> new ReplicaLag(ticker, lag))
                        .orElse(null),
                properties.database().enabled());
        return new Integrations(
                services,
                scopes,
                sources,
                all(beans, AsyncReturnType.class),
                rules,
                SingletonSupplier.of(() -> new KryoCopier(entities)),
                entities,
                cluster,
                first(beans, TestDoubles.class).orElse(TestDoubles.NONE));
    }

    private static RunListener slowRuns(OnceProperties.Slow slow, ApplicationContext context, Ticker ticker) {
        boolean hasMdc = ClassUtils.isPresent("org.slf4j.MDC", context.getClassLoader());
        return new SlowRunReporter(
                slow.threshold().duration(),
                slow.ignoredPackages(),
                slow.contextKeys(),
                key -> hasMdc ? MDC.get(key) : null,
                context,
                ticker);
    }

    private static Ticker ticker(BeanFactory beans) {
        if (!beans.containsBean("onceTicker")) {
            return Ticker.systemTicker();
        }
        Supplier<@Nullable Ticker> ticker = lazily(beans, "onceTicker", Ticker.class);
        return () -> Objects.requireNonNull(ticker.get()).read();
    }

    /** No lock is held while the bean is made, since making it may call a memoized method. */
    private static <T> Supplier<@Nullable T> lazily(BeanFactory beans, String name, Class<T> type) {
        AtomicReference<@Nullable T> bean = new AtomicReference<>();
        boolean exists = beans.containsBean(name);
        return () -> {
            if (exists && bean.get() == null) {
                bean.set(beans.getBean(name, type));
            }
            return bean.get();
        };
    }

    static <T> List<T> all(ConfigurableListableBeanFactory beans, Class<T> type) {
        return List.copyOf(beans.getBeansOfType(type, false, false).values());
    }

    private static <T> Optional<T> first(ConfigurableListableBeanFactory beans, Class<T> type) {
        return all(beans, type).stream().findFirst();
    }
}
