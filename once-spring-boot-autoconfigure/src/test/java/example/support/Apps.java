package example.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.OnceCache;
import dev.once.autoconfigure.OnceAutoConfiguration;
import dev.once.autoconfigure.OnceClusterAutoConfiguration;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.store.MethodStats;
import dev.once.core.support.MisuseException;
import java.util.List;
import java.util.Map;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.assertj.AssertableApplicationContext;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.context.runner.ContextConsumer;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotatedBeanDefinitionReader;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.core.env.MapPropertySource;
import org.springframework.util.StringUtils;

/** Contexts with Once and the given beans, which are named as component scanning would name top-level classes. */
public final class Apps {

    private Apps() {}

    public static ApplicationContextRunner with(Class<?>... beans) {
        ApplicationContextRunner runner =
                new ApplicationContextRunner().withConfiguration(AutoConfigurations.of(OnceAutoConfiguration.class));
        return runner.withInitializer(context -> register(context, beans));
    }

    public static void register(ConfigurableApplicationContext context, Class<?>... beans) {
        var reader = new AnnotatedBeanDefinitionReader(
                (BeanDefinitionRegistry) context.getBeanFactory(), context.getEnvironment());
        for (Class<?> bean : beans) {
            reader.registerBean(bean, StringUtils.uncapitalize(bean.getSimpleName()));
        }
    }

    /** A context that stays open until the test closes it. */
    public static ConfigurableApplicationContext start(Map<String, Object> properties, Class<?>... beans) {
        var context = new AnnotationConfigApplicationContext();
        context.getEnvironment().getPropertySources().addFirst(new MapPropertySource("test", properties));
        register(context, beans);
        context.register(OnceAutoConfiguration.class, OnceClusterAutoConfiguration.class);
        context.refresh();
        return context;
    }

    /** Asserts that start-up stopped with a report that holds these parts. */
    public static ContextConsumer<AssertableApplicationContext> refused(String... parts) {
        return context -> assertThat(context)
                .getFailure()
                .rootCause()
                .isInstanceOf(MisuseException.class)
                .hasMessageContainingAll(parts);
    }

    public static MethodStats figures(ApplicationContext context, String bean, String method) {
        return ((DefaultOnceCache) context.getBean(OnceCache.class))
                .catalog()
                .methods(bean)
                .filter(each -> each.name().equals(method))
                .findFirst()
                .orElseThrow()
                .stats();
    }

    /** Hits, misses, stale answers and bypasses. */
    public static List<Long> counts(ApplicationContext context, String bean, String method) {
        MethodStats figures = figures(context, bean, method);
        return List.of(figures.hits.sum(), figures.misses.sum(), figures.stale.sum(), figures.bypassed.sum());
    }
}
