package dev.once.aop;

import dev.once.OnceKeyContributor;
import dev.once.core.Ambient;
import dev.once.core.Keys;
import dev.once.core.MemoMethod;
import dev.once.core.Variant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** The {@code varyBy} values of one method. */
final class Contributors {

    /** Reads one value, from the subscriber's context if there is one and the value lives there. */
    @FunctionalInterface
    private interface Source {
        @Nullable
        Object read(@Nullable Ambient ambient);
    }

    private final List<Source> sources = new ArrayList<>();
    private final List<Variant> builtIn = new ArrayList<>();

    Contributors(List<String> names, List<Variant> variants, ConfigurableListableBeanFactory beans, Faults faults) {
        for (String name : names) {
            Variant variant = variants.stream()
                    .filter(each -> each.name().equals(name))
                    .findFirst()
                    .orElse(null);
            Class<?> type = beans.containsBean(name) ? beans.getType(name, false) : null;
            if (type != null && OnceKeyContributor.class.isAssignableFrom(type)) {
                sources.add(bean(name, beans));
            } else if (variant != null) {
                builtIn.add(variant);
                sources.add(ambient -> read(variant, ambient));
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
        return ambient -> {
            OnceKeyContributor contributor = singleton.get();
            if (contributor == null) {
                contributor = beans.getBean(name, OnceKeyContributor.class);
                singleton.set(beans.isSingleton(name) ? contributor : null);
            }
            return contributor.current();
        };
    }

    private static @Nullable Object read(Variant variant, @Nullable Ambient ambient) {
        if (ambient == null) {
            return variant.current();
        }
        Object source = ambient.get(variant.contextKey());
        return source == null ? null : variant.from(source);
    }

    private void warnIfOnlyOnThread(@Nullable Ambient ambient, MemoMethod method) {
        for (Variant variant : builtIn) {
            if (ambient != null && ambient.get(variant.contextKey()) == null && variant.current() != null) {
                method.warnOnce(
                        variant.name(),
                        "is not memoized when its subscriber's context has no " + variant.name()
                                + ", as in a servlet application. Pass that as an argument, or use a blocking method");
            }
        }
    }

    List<Variant> builtIn() {
        return builtIn;
    }

    /** The key with the current values, or {@code null} if one is unknown. */
    @Nullable
    Object vary(Object key, @Nullable Ambient ambient, MemoMethod method) {
        if (sources.isEmpty()) {
            return key;
        }
        Object[] values = new Object[sources.size()];
        for (int i = 0; i < values.length; i++) {
            Object value = sources.get(i).read(ambient);
            if (value == null) {
                warnIfOnlyOnThread(ambient, method);
                return null;
            }
            values[i] = value;
        }
        return Keys.vary(key, values, method);
    }
}
