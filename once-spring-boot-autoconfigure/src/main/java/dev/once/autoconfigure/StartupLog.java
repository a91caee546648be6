package dev.once.autoconfigure;

import dev.once.actuate.OnceEndpoint;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.store.MethodGroup;
import dev.once.support.Log;
import java.util.List;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;

/** The one line that says that Once is at work. */
final class StartupLog {
    private static final String EXPOSE = "add once to management.endpoints.web.exposure.include";

    private StartupLog() {}

    static void write(DefaultOnceCache cache, ConfigurableListableBeanFactory beans) {
        List<MethodGroup> methods = cache.catalog().ownMethods().toList();
        long owners = methods.stream().map(MethodGroup::bean).distinct().count();
        Log.info("Once caches " + count(methods.size(), "method") + " of " + count(owners, "bean")
                + (cache.isEnabled() ? "" : ", but is switched off")
                + (methods.isEmpty() ? "" : endpointHint(beans)));
    }

    private static String count(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }

    private static String endpointHint(ConfigurableListableBeanFactory beans) {
        String purpose = ". To inspect and flush them at /actuator/once, ";
        if (!ClassUtils.isPresent(OnceEndpointAutoConfiguration.ACTUATOR, beans.getBeanClassLoader())) {
            return purpose + "depend on spring-boot-starter-actuator and " + EXPOSE;
        }
        return beans.getBeanNamesForType(OnceEndpoint.class, true, false).length > 0 ? "" : purpose + EXPOSE;
    }
}
