package dev.once.autoconfigure;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.OnceScope;
import dev.once.cluster.RedisCluster;
import dev.once.config.OnceProperties;
import dev.once.config.PropertyBinder;
import dev.once.copy.KryoCopier;
import dev.once.core.control.Cluster;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.control.GlobalRegistry;
import dev.once.core.flush.TransactionResolver;
import dev.once.core.result.ResultRule;
import dev.once.core.run.AsyncReturnType;
import dev.once.core.spi.PersistenceContexts;
import dev.once.core.spi.RunListener;
import dev.once.core.spi.RunServices;
import dev.once.core.spi.RunTracer;
import dev.once.core.spi.ScopeResolver;
import dev.once.core.spi.SubscriberTransactions;
import dev.once.core.spi.VaryBySource;
import dev.once.core.store.Policy;
import dev.once.scope.WatchedBeanScope;
import dev.once.slow.SlowRunReporter;
import dev.once.spring.advice.AdviceContext;
import dev.once.spring.advice.Integrations;
import dev.once.spring.advice.ResultGuards;
import dev.once.spring.advice.TestDoubles;
import dev.once.spring.annotation.PolicyResolver;
import dev.once.spring.annotation.Settings;
import dev.once.spring.key.VaryBySources;
import dev.once.spring.proxy.BeanTracker;
import dev.once.spring.proxy.StartupWarnings;
import dev.once.spring.weaving.WovenAdviceLocator;
import dev.once.support.BackgroundThreads;
import dev.once.support.Log;
import dev.once.support.MisuseException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.SmartInstantiationAwareBeanPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationContextAware;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;
import org.springframework.util.function.SingletonSupplier;

/**
 * Ties Once to a context's life. It is a post-processor of the first rank, so it stands before any application bean is
 * made. For the same reason it has nothing injected, and looks up the application's own beans only on first use.
 */
final class OnceEngine
        implements SmartInstantiationAwareBeanPostProcessor,
                PriorityOrdered,
                ApplicationContextAware,
                SmartInitializingSingleton,
                DisposableBean {

    private @Nullable Running running;

    private record Running(BeanTracker tracker, PropertyBinder binder, GlobalLink link, List<Runnable> onClose) {}

    private record Host(Settings settings, RunListener listener, RunTracer tracer, List<VaryBySource> varyBySources)
            implements GlobalRegistry.Host {

        @Override
        public Policy policy(String bean, String method) {
            return PolicyResolver.ofFunction(settings, bean, method);
        }
    }

    @Override
    public void setApplicationContext(ApplicationContext context) {
        var log = LogFactory.getLog(Log.NAME);
        Log.writeTo(log::warn, log::info, log::debug, log::isDebugEnabled);
        ConfigurableListableBeanFactory beans = ((ConfigurableApplicationContext) context).getBeanFactory();
        PropertyBinder binder = beans.getBean("oncePropertyBinder", PropertyBinder.class);
        Set<String> report = new LinkedHashSet<>();
        binder.check(report);
        OnceProperties properties = binder.properties();
        Settings settings = new Settings(properties, classProxies(context.getEnvironment()));
        BackgroundThreads background = new BackgroundThreads(lazily(beans, "onceExecutor", Executor.class));
        Ticker ticker = ticker(beans);
        RunListener listener = slowRuns(properties.slow(), context, ticker);
        Cluster cluster = only(beans, Cluster.class);
        List<VaryBySource> builtIn = all(beans, VaryBySource.class);
        VaryBySources sources = new VaryBySources(beans, builtIn);
        List<ResultRule> rules = all(beans, ResultRule.class);
        List<ScopeResolver> scopes = all(beans, ScopeResolver.class);
        RunServices services = new RunServices(
                ticker,
                Objects.requireNonNullElse(only(beans, TransactionResolver.class), TransactionResolver.NONE),
                scopes.stream()
                        .filter(scope -> scope.kind() == OnceScope.REQUEST)
                        .findFirst()
                        .orElse(null),
                sources,
                background,
                listener,
                Objects.requireNonNullElse(only(beans, RunTracer.class), RunTracer.NONE),
                Objects.requireNonNullElse(only(beans, SubscriberTransactions.class), SubscriberTransactions.NONE),
                Objects.requireNonNullElse(only(beans, PersistenceContexts.class), PersistenceContexts.NONE));
        AdviceContext parts = AdviceContext.of(
                beans,
                settings,
                new Integrations(
                        services,
                        scopes,
                        sources,
                        all(beans, AsyncReturnType.class),
                        new ResultGuards(rules, SingletonSupplier.of(() -> new KryoCopier(rules))),
                        cluster,
                        Objects.requireNonNullElse(only(beans, TestDoubles.class), TestDoubles.NONE)));
        WovenAdviceLocator woven = new WovenAdviceLocator(parts);
        parts.prepareDefinedBeans(report);
        woven.checkWeaving(
                () -> AutoConfigurationPackages.has(beans) ? AutoConfigurationPackages.get(beans) : List.of(), report);
        if (!report.isEmpty()) {
            throw new MisuseException(report);
        }
        DefaultOnceCache cache = parts.cache();
        GlobalLink link =
                new GlobalLink(properties, cache, new Host(settings, listener, services.tracer(), builtIn), woven);
        link.open();
        WatchedBeanScope.install(beans);
        if (beans.getParentBeanFactory() instanceof ListableBeanFactory parent && parent.containsBean("onceEngine")) {
            cache.tags()
                    .relateTo(parent.getBean("onceEngine", OnceEngine.class)
                            .cache()
                            .tags());
        }
        if (cluster != null) {
            ((RedisCluster) cluster).attach(cache);
        } else if (properties.cluster().enabled()) {
            Log.warn("once.cluster.enabled is on, but Spring Data Redis or OnceClusterAutoConfiguration is absent, so "
                    + "flushes and switches stay on this node. Add spring-boot-starter-data-redis");
        }
        running =
                new Running(BeanTracker.of(parts), binder, link, List.of(link::close, cache::close, background::close));
    }

    static boolean classProxies(Environment environment) {
        return environment.getProperty("spring.aop.auto", Boolean.class, true)
                && environment.getProperty("spring.aop.proxy-target-class", Boolean.class, true);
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

    private static <T> List<T> all(ConfigurableListableBeanFactory beans, Class<T> type) {
        return List.copyOf(beans.getBeansOfType(type, false, false).values());
    }

    private static <T> @Nullable T only(ConfigurableListableBeanFactory beans, Class<T> type) {
        return all(beans, type).stream().findFirst().orElse(null);
    }

    BeanTracker tracker() {
        return Objects.requireNonNull(running).tracker();
    }

    GlobalLink link() {
        return Objects.requireNonNull(running).link();
    }

    DefaultOnceCache cache() {
        return tracker().context().cache();
    }

    /** Last of its rank, to see a test's spy and not the object that the spy replaced. */
    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }

    @Override
    public boolean postProcessAfterInstantiation(Object bean, String name) {
        tracker().track(bean, name);
        return true;
    }

    @Override
    public Object getEarlyBeanReference(Object bean, String name) {
        return postProcessAfterInitialization(bean, name);
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        tracker().track(bean, name);
        return bean;
    }

    @Override
    public void afterSingletonsInstantiated() {
        new StartupWarnings(tracker().context(), tracker().advisor()).log();
        Objects.requireNonNull(running).binder().warnOfUnused(cache().catalog());
        StartupLog.write(cache(), tracker().context().descriptors().beans());
    }

    @Override
    public void destroy() {
        if (running != null) {
            running.onClose().forEach(Runnable::run);
        }
    }
}
