package dev.once.autoconfigure;

import dev.once.Once;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.store.MethodGroup;
import dev.once.core.support.Log;
import dev.once.integration.monitoring.endpoint.OnceEndpoint;
import dev.once.spring.advice.AdviceContext;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import javax.sql.DataSource;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.io.ClassPathResource;
import org.springframework.util.ClassUtils;

/** The one line that says that Once is at work. */
final class StartupLog {
    private static final String EXPOSE = "add once to management.endpoints.web.exposure.include";

    private StartupLog() {}

    static void write(AdviceContext context) {
        DefaultOnceCache cache = context.cache();
        ConfigurableListableBeanFactory beans = context.descriptors().beans();
        long endless = context.interception().properties().database().enabled() ? 0 : context.countEndlessMethods();
        List<MethodGroup> methods = cache.catalog().ownMethods().toList();
        long owners = methods.stream().map(MethodGroup::bean).distinct().count();
        Log.info("Once " + version() + " caches " + count(methods.size(), "method") + " of " + count(owners, "bean")
                + (cache.isEnabled() ? "" : ", but is switched off")
                + (methods.isEmpty() ? "" : endpointHint(beans)) + databaseHint(endless, beans));
    }

    /** From a resource, since an application that is repackaged into one jar loses Once's manifest. */
    private static String version() {
        try {
            return new ClassPathResource("version.txt", Once.class)
                    .getContentAsString(StandardCharsets.UTF_8)
                    .strip();
        } catch (IOException e) {
            return "of an unknown version";
        }
    }

    private static String count(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }

    private static String databaseHint(long endless, ConfigurableListableBeanFactory beans) {
        return endless == 0
                        || BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, DataSource.class, true, false)
                                        .length
                                == 0
                ? ""
                : ". Nothing expires or flushes the results of " + count(endless, "method")
                        + ". To have writes to the database flush them, set once.database.enabled=true";
    }

    private static String endpointHint(ConfigurableListableBeanFactory beans) {
        String purpose = ". To inspect and flush them at /actuator/once, ";
        if (!ClassUtils.isPresent(OnceEndpointAutoConfiguration.ACTUATOR, beans.getBeanClassLoader())) {
            return purpose + "depend on spring-boot-starter-actuator and " + EXPOSE;
        }
        return beans.getBeanNamesForType(OnceEndpoint.class, true, false).length > 0 ? "" : purpose + EXPOSE;
    }
}
