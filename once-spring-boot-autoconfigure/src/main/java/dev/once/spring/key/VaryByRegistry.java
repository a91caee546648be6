package dev.once.spring.key;

import dev.once.OnceKeyContributor;
import dev.once.core.key.NoKey;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.spi.VaryByResolver;
import dev.once.spring.annotation.FaultReporter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** The values that the methods of one context can vary by. */
public final class VaryByRegistry implements Supplier<List<VaryByResolver>> {
    private final ConfigurableListableBeanFactory beans;

    /**
     * The contributors that some method names, and then the built-in ones, which a bean of their name replaces. The list itself
     * never changes, because a run in flight holds its caller's values by their places in it.
     */
    private volatile List<VaryByResolver> inUse;

    public VaryByRegistry(ConfigurableListableBeanFactory beans, List<VaryByResolver> builtIn) {
        this.beans = beans;
        this.inUse = List.copyOf(builtIn);
        // A parent's methods may vary by its contributors, and this context's methods use their results.
        if (beans.getParentBeanFactory() instanceof ListableBeanFactory parent) {
            contributorsOf(parent).forEach(this::use);
        }
    }

    @Override
    public List<VaryByResolver> get() {
        return inUse;
    }

    private synchronized void use(String contributor) {
        inUse = Stream.concat(Stream.of(new Contributor(contributor)), inUse.stream())
                .toList();
    }

    /** The sources of a {@code varyBy} attribute. */
    public synchronized List<VaryByResolver> resolve(List<String> names, FaultReporter faults) {
        List<VaryByResolver> sources = new ArrayList<>();
        for (String name : names) {
            if (isContributor(name)
                    && inUse.stream()
                            .noneMatch(each -> !each.isBuiltIn() && each.name().equals(name))) {
                use(name);
            }
            inUse.stream().filter(each -> each.name().equals(name)).findFirst().ifPresentOrElse(sources::add, () -> {
                if (name.equals("principal")) {
                    faults.add(
                            "varyBy \"principal\" needs Spring Security, which is absent", "Add spring-security-core");
                } else {
                    faults.add(
                            "varyBy must name \"principal\", \"locale\" or a OnceKeyContributor bean, but names \""
                                    + name + "\"",
                            "Define that bean, or use one of " + contributors());
                }
            });
        }
        return List.copyOf(sources);
    }

    public void checkSharedAcross(List<String> names, FaultReporter faults) {
        for (String name : names) {
            if (!List.of("principal", "locale", NoKey.REQUEST).contains(name)
                    && !isContributor(name)
                    && inUse.stream().noneMatch(each -> each.name().equals(name))) {
                faults.add(
                        "sharedAcross must name \"principal\", \"locale\", \"request\" or a OnceKeyContributor bean, but names \""
                                + name + "\"",
                        "Define that bean, or use one of " + contributors());
            }
        }
    }

    /** The names of all contributor beans. */
    public List<String> contributors() {
        return contributorsOf(beans);
    }

    private static List<String> contributorsOf(ListableBeanFactory beans) {
        return List.of(
                BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, OnceKeyContributor.class, true, false));
    }

    private boolean isContributor(String name) {
        Class<?> type = beans.containsBean(name) ? beans.getType(name, false) : null;
        return type != null && OnceKeyContributor.class.isAssignableFrom(type);
    }

    private final class Contributor implements VaryByResolver {
        private final String name;
        private volatile @Nullable OnceKeyContributor singleton;

        Contributor(String name) {
            this.name = name;
        }

        @Override
        public String name() {
            return name;
        }

        /** The bean is not made before the first call, since it may depend on the bean that it serves. */
        @Override
        public @Nullable Object value(@Nullable SubscriberContext subscriber) {
            OnceKeyContributor contributor = singleton;
            if (contributor == null) {
                contributor = beans.getBean(name, OnceKeyContributor.class);
                singleton = beans.isSingleton(name) ? contributor : null;
            }
            return contributor.current();
        }

        /** A method that does not name the contributor must not make it early, which could close a cycle of beans. */
        @Override
        public Captured capture(@Nullable SubscriberContext subscriber) {
            boolean made = singleton != null
                    || !beans.isSingleton(name)
                    || (beans.containsSingleton(name) && !beans.isCurrentlyInCreation(name))
                    || !beans.containsBeanDefinition(name);
            return made ? VaryByResolver.super.capture(subscriber) : () -> null;
        }
    }
}
