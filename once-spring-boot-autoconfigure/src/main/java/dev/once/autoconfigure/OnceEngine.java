package dev.once.autoconfigure;

import dev.once.core.control.DefaultOnceCache;
import dev.once.core.label.FlushClock;
import dev.once.core.spi.RunServices;
import dev.once.core.spi.VaryByResolver;
import dev.once.core.structure.SingletonBeans;
import dev.once.core.support.Log;
import dev.once.core.support.MisuseException;
import dev.once.integration.redis.RedisCluster;
import dev.once.integration.web.WatchedBeanScope;
import dev.once.spring.advice.AdviceContext;
import dev.once.spring.advice.AnnotationWarnings;
import dev.once.spring.advice.Integrations;
import dev.once.spring.annotation.BeanDescriptor;
import dev.once.spring.annotation.InterceptionResolver;
import dev.once.spring.config.OnceProperties;
import dev.once.spring.config.PropertyBinder;
import dev.once.spring.proxy.BeanTracker;
import dev.once.spring.weaving.WovenAdviceLocator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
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

/**
 * Ties Once to a context's life. It is a {@code PriorityOrdered} post-processor, so it exists before any application bean is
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

    @Override
    public void setApplicationContext(ApplicationContext context) {
        var log = LogFactory.getLog(Log.NAME);
        Log.writeTo(log::warn, log::info, log::debug, log::isDebugEnabled);
        ConfigurableListableBeanFactory beans = ((ConfigurableApplicationContext) context).getBeanFactory();
        PropertyBinder binder = beans.getBean("oncePropertyBinder", PropertyBinder.class);
        Set<String> report = new LinkedHashSet<>();
        binder.check(report);
        OnceProperties properties = binder.properties();
        InterceptionResolver interception =
                new InterceptionResolver(properties, classProxies(context.getEnvironment()));
        Integrations integrations = IntegrationBeans.of((ConfigurableApplicationContext) context, properties);
        RunServices services = integrations.services();
        AdviceContext parts = AdviceContext.of(beans, interception, integrations);
        WovenAdviceLocator woven = new WovenAdviceLocator(parts);
        parts.prepareDefinedBeans(report);
        woven.checkWeaving(
                () -> AutoConfigurationPackages.has(beans) ? AutoConfigurationPackages.get(beans) : List.of(), report);
        if (!report.isEmpty()) {
            throw new MisuseException(report);
        }
        DefaultOnceCache cache = parts.cache();
        GlobalLink link = new GlobalLink(
                cache,
                new GlobalLink.Host(
                        properties,
                        services.listener(),
                        services.tracer(),
                        integrations.entities(),
                        IntegrationBeans.all(beans, VaryByResolver.class)),
                woven);
        link.open();
        WatchedBeanScope.install(beans);
        if (beans.getParentBeanFactory() instanceof ListableBeanFactory parent && parent.containsBean("onceEngine")) {
            cache.tags()
                    .relateTo(parent.getBean("onceEngine", OnceEngine.class)
                            .cache()
                            .tags());
        }
        if (integrations.cluster() != null) {
            ((RedisCluster) integrations.cluster()).attach(cache);
        } else if (properties.cluster().enabled()) {
            Log.warn("once.cluster.enabled is on, but Spring Data Redis or OnceClusterAutoConfiguration is absent, so "
                    + "flushes and switches stay on this node. Add spring-boot-starter-data-redis");
        }
        Runnable stopWatching = services.replicaLag() == null ? () -> {} : FlushClock.watch(services.replicaLag());
        running = new Running(
                BeanTracker.of(parts),
                binder,
                link,
                List.of(stopWatching, link::close, cache::close, services.background()::close));
    }

    static boolean classProxies(Environment environment) {
        return environment.getProperty("spring.aop.auto", Boolean.class, true)
                && environment.getProperty("spring.aop.proxy-target-class", Boolean.class, true);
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

    /** Last among the {@code PriorityOrdered} post-processors, to see a test's spy and not the object that the spy replaced. */
    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }

    @Override
    public boolean postProcessAfterInstantiation(Object bean, String name) {
        tracker().track(bean, name);
        if (tracker().context().descriptors().of(name, bean.getClass()).kind() == BeanDescriptor.Kind.SINGLETON) {
            SingletonBeans.add(bean);
        }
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
        new AnnotationWarnings(tracker().context()).log();
        tracker().warnOfMissingProxies();
        Objects.requireNonNull(running).binder().warnOfUnused(cache().catalog());
        StartupLog.write(tracker().context());
    }

    @Override
    public void destroy() {
        if (running != null) {
            running.onClose().forEach(Runnable::run);
        }
    }
}
