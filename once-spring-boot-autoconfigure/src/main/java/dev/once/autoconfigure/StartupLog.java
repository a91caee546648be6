package dev.once.autoconfigure;

import dev.once.Once;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.store.MethodGroup;
import dev.once.core.support.Log;
import dev.once.integration.monitoring.endpoint.OnceEndpoint;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.io.ClassPathResource;
import org.springframework.util.ClassUtils;

/** The one line that says that Once is at work. */
final class StartupLog {
    private static final String EXPOSE = "add once to management.endpoints.web.exposure.include";

    private StartupLog() {}

    static void write(DefaultOnceCache cache, ConfigurableListableBeanFactory beans) {
        List<MethodGroup> methods = cache.catalog().ownMethods().toList();
        long owners = methods.stream().map(MethodGroup::bean).distinct().count();
        Log.info("Once " + version() + " caches " + count(methods.size(), "method") + " of " + count(owners, "bean")
                + (cache.isEnabled() ? "" : ", but is switched off")
                + (methods.isEmpty() ? "" : endpointHint(beans)));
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

    private static String endpointHint(ConfigurableListableBeanFactory beans) {
        String purpose = ". To inspect and flush them at /actuator/once, ";
        if (!ClassUtils.isPresent(OnceEndpointAutoConfiguration.ACTUATOR, beans.getBeanClassLoader())) {
            return purpose + "depend on spring-boot-starter-actuator and " + EXPOSE;
        }
        return beans.getBeanNamesForType(OnceEndpoint.class, true, false).length > 0 ? "" : purpose + EXPOSE;
    }
}
