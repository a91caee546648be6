package dev.once.integration.monitoring;

import dev.once.core.control.Cluster;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.util.ClassUtils;

/**
 * Makes the health indicator, which shows the sync state and is always {@code UP}: a node without Redis still serves.
 * Boot 3.5 and 4 have the same health types in different packages, so they are found by name.
 */
public final class OnceHealthIndicatorFactory implements FactoryBean<Object> {

    private static final List<String> INDICATOR_TYPES = List.of(
            "org.springframework.boot.health.contributor.HealthIndicator",
            "org.springframework.boot.actuate.health.HealthIndicator");

    private final Cluster cluster;
    private final Class<?> type;

    /** {@code type} comes from {@link #indicatorType}. */
    public OnceHealthIndicatorFactory(Cluster cluster, Class<?> type) {
        this.cluster = cluster;
        this.type = type;
    }

    /** Boot's {@code HealthIndicator}, if the application has it. */
    public static Optional<Class<?>> indicatorType(@Nullable ClassLoader loader) {
        return INDICATOR_TYPES.stream()
                .filter(name -> ClassUtils.isPresent(name, loader))
                .findFirst()
                .map(name -> ClassUtils.resolveClassName(name, loader));
    }

    @Override
    public Class<?> getObjectType() {
        return type;
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // A proxy's equals, which is identity.
    public Object getObject() {
        InvocationHandler handler = (proxy, method, arguments) -> method.isDefault()
                ? InvocationHandler.invokeDefault(proxy, method, arguments)
                : switch (method.getName()) {
                    case "equals" -> proxy == arguments[0];
                    case "hashCode" -> System.identityHashCode(proxy);
                    case "toString" -> "Once's health indicator";
                    default -> health(method.getReturnType());
                };
        return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler);
    }

    /** {@code Health.up().withDetails(details).build()}. */
    private Object health(Class<?> health) throws ReflectiveOperationException {
        Cluster.Status status = cluster.status();
        Map<String, Object> details = new LinkedHashMap<>();
        details.put("inSync", status.inSync());
        details.put("since", status.since().toString());
        details.put("syncAge", status.syncAge().toString());
        details.put("pendingChanges", status.pendingChanges());
        details.put("failures", status.failures());
        Object builder = health.getMethod("up").invoke(null);
        builder.getClass().getMethod("withDetails", Map.class).invoke(builder, details);
        return builder.getClass().getMethod("build").invoke(builder);
    }

    /** What a native image must keep for this. */
    public static final class Hints implements RuntimeHintsRegistrar {

        @Override
        public void registerHints(RuntimeHints hints, @Nullable ClassLoader loader) {
            indicatorType(loader).ifPresent(type -> {
                hints.proxies().registerJdkProxy(type);
                for (String name : List.of("HealthIndicator", "Health", "Health$Builder")) {
                    hints.reflection()
                            .registerTypeIfPresent(
                                    loader, type.getPackageName() + "." + name, MemberCategory.INVOKE_PUBLIC_METHODS);
                }
            });
        }
    }
}
