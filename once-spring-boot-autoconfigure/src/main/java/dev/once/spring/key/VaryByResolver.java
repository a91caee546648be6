package dev.once.spring.key;

import dev.once.OnceKeyContributor;
import dev.once.core.key.Keys;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.spi.VaryBySource;
import dev.once.spring.annotation.FaultReporter;
import dev.once.support.Warnings;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** The {@code varyBy} values of one method. */
public final class VaryByResolver {

    /** Reads one value, from the subscriber's context if there is one and the value lives there. */
    @FunctionalInterface
    private interface Source {
        @Nullable
        Object read(@Nullable SubscriberContext subscriber);
    }

    private final List<Source> sources = new ArrayList<>();
    private final List<VaryBySource> builtIn = new ArrayList<>();

    public VaryByResolver(
            List<String> names,
            List<VaryBySource> variants,
            ConfigurableListableBeanFactory beans,
            FaultReporter faults) {
        for (String name : names) {
            VaryBySource variant = variants.stream()
                    .filter(each -> each.name().equals(name))
                    .findFirst()
                    .orElse(null);
            Class<?> type = beans.containsBean(name) ? beans.getType(name, false) : null;
            if (type != null && OnceKeyContributor.class.isAssignableFrom(type)) {
                sources.add(bean(name, beans));
            } else if (variant != null) {
                builtIn.add(variant);
                sources.add(subscriber -> read(variant, subscriber));
            } else if (name.equals("principal")) {
                faults.add("varyBy \"principal\" needs Spring Security, which is absent", "Add spring-security-core");
            } else {
                faults.add(
                        "varyBy must name \"principal\", \"locale\" or a OnceKeyContributor bean, but names \"" + name
                                + "\"",
                        "Define that bean, or use one of "
                                + List.of(beans.getBeanNamesForType(OnceKeyContributor.class, true, false)));
            }
        }
    }

    private static Source bean(String name, BeanFactory beans) {
        // Not before the first call: the contributor may depend on the bean that it serves.
        AtomicReference<@Nullable OnceKeyContributor> singleton = new AtomicReference<>();
        return subscriber -> {
            OnceKeyContributor contributor = singleton.get();
            if (contributor == null) {
                contributor = beans.getBean(name, OnceKeyContributor.class);
                singleton.set(beans.isSingleton(name) ? contributor : null);
            }
            return contributor.current();
        };
    }

    private static @Nullable Object read(VaryBySource variant, @Nullable SubscriberContext subscriber) {
        if (subscriber == null) {
            return variant.current();
        }
        Object source = subscriber.get(variant.contextKey());
        return source == null ? null : variant.from(source);
    }

    private void warnIfOnlyOnThread(@Nullable SubscriberContext subscriber, Warnings warnings) {
        for (VaryBySource variant : builtIn) {
            if (subscriber != null && subscriber.get(variant.contextKey()) == null && variant.current() != null) {
                warnings.once(
                        variant.name(),
                        "is not memoized when its subscriber's context has no " + variant.name()
                                + ", as in a servlet application. Pass that as an argument, or use a blocking method");
            }
        }
    }

    List<VaryBySource> builtIn() {
        return builtIn;
    }

    /** The key with the current values, or {@code null} if one is unknown. */
    @Nullable
    Object vary(Object key, @Nullable SubscriberContext subscriber, Warnings warnings) {
        if (sources.isEmpty()) {
            return key;
        }
        Object[] values = new Object[sources.size()];
        for (int i = 0; i < values.length; i++) {
            Object value = sources.get(i).read(subscriber);
            if (value == null) {
                warnIfOnlyOnThread(subscriber, warnings);
                return null;
            }
            values[i] = value;
        }
        return Keys.vary(key, values, warnings);
    }
}
