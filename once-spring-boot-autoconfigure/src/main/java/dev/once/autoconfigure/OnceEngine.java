package dev.once.autoconfigure;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.aop.Integrations;
import dev.once.aop.Memoizer;
import dev.once.aop.Policies;
import dev.once.aop.TestDoubles;
import dev.once.core.AsyncType;
import dev.once.core.Background;
import dev.once.core.Cluster;
import dev.once.core.Control;
import dev.once.core.Facilities;
import dev.once.core.JvmWide;
import dev.once.core.Log;
import dev.once.core.Policy;
import dev.once.core.RunWatcher;
import dev.once.core.Scope;
import dev.once.core.Transactions;
import dev.once.core.Variant;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.SmartInstantiationAwareBeanPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationContextAware;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.PriorityOrdered;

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

    private record Running(Memoizer memoizer, OnceProperties properties, List<Runnable> onClose) {}

    private record Host(OnceProperties properties, RunWatcher watcher) implements JvmWide.Host {

        @Override
        public Policy policy(String bean, String method) {
            return Policies.ofFunction(properties, bean, method);
        }
    }

    @Override
    public void setApplicationContext(ApplicationContext context) {
        Log.writeTo(LogFactory.getLog(Log.NAME)::warn, LogFactory.getLog(Log.NAME)::info);
        ConfigurableListableBeanFactory beans = ((ConfigurableApplicationContext) context).getBeanFactory();
        OnceProperties properties = new OnceProperties(context.getEnvironment());
        Background background = new Background(lazily(beans, "onceExecutor", Executor.class));
        Ticker ticker = ticker(beans);
        RunWatcher watcher = SlowRunWiring.watcher(properties, context, ticker);
        Cluster cluster = only(beans, Cluster.class);
        Memoizer memoizer = new Memoizer(
                beans,
                properties,
                new Integrations(
                        new Facilities(
                                ticker,
                                Objects.requireNonNullElse(only(beans, Transactions.class), Transactions.NONE),
                                background,
                                watcher),
                        all(beans, Scope.class),
                        all(beans, Variant.class),
                        all(beans, AsyncType.class),
                        cluster,
                        Objects.requireNonNullElse(only(beans, TestDoubles.class), TestDoubles.NONE)));
        memoizer.start(
                properties.faults(),
                () -> AutoConfigurationPackages.has(beans) ? AutoConfigurationPackages.get(beans) : List.of());
        Control control = memoizer.control();
        if (!properties.isOn("once.enabled", true)) {
            control.configureOff("");
        }
        Runnable stopWatching = control.catalog().watch(method -> {
            if (!properties.isOn(OnceProperties.switchOf(method.bean()), true)) {
                control.configureOff(method.bean());
            }
        });
        if (cluster != null) {
            cluster.attach(control);
        } else if (properties.isOn("once.cluster.enabled", false)) {
            Log.warn("once.cluster.enabled is on, but Spring Data Redis or OnceClusterAutoConfiguration is absent, so "
                    + "flushes and switches stay on this node. Add spring-boot-starter-data-redis");
        }
        Host host = new Host(properties, watcher);
        JvmWide.attach(host);
        running = new Running(
                memoizer,
                properties,
                List.of(stopWatching, () -> JvmWide.detach(host), memoizer::close, background::close));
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

    Memoizer memoizer() {
        return Objects.requireNonNull(running).memoizer();
    }

    /** Last of its rank, to see a test's spy and not the object that the spy replaced. */
    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }

    @Override
    public boolean postProcessAfterInstantiation(Object bean, String name) {
        memoizer().track(bean, name);
        return true;
    }

    @Override
    public Object getEarlyBeanReference(Object bean, String name) {
        return postProcessAfterInitialization(bean, name);
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        memoizer().track(bean, name);
        return bean;
    }

    @Override
    public void afterSingletonsInstantiated() {
        memoizer().started();
        UnusedProperties.warn(
                Objects.requireNonNull(running).properties().text(),
                memoizer().control().catalog());
    }

    @Override
    public void destroy() {
        if (running != null) {
            running.onClose().forEach(Runnable::run);
        }
    }
}
