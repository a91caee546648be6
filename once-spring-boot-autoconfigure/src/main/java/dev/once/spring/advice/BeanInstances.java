package dev.once.spring.advice;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.once.core.control.InstanceResolver;
import dev.once.core.store.MemoizedOverload;
import dev.once.spring.annotation.BeanDescriptor;
import dev.once.spring.key.ArgumentMatcher;
import dev.once.spring.key.KeyResolver;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.TargetSource;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.scope.ScopedObject;
import org.springframework.aop.target.PoolingConfig;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** Knows which bean an object is, and which objects stand behind a proxy. It keeps none of them alive. */
public final class BeanInstances implements InstanceResolver {

    private final ConfigurableListableBeanFactory beans;
    private final Function<BeanDescriptor, List<MethodAdvice>> advice;
    private final boolean weaving;
    private final Cache<Object, BeanDescriptor> descriptors = weakKeys();

    /** The targets that each proxy with a changing target has had. */
    private final Cache<Object, Cache<Object, Boolean>> targets = weakKeys();

    BeanInstances(
            ConfigurableListableBeanFactory beans,
            Function<BeanDescriptor, List<MethodAdvice>> advice,
            boolean weaving) {
        this.beans = beans;
        this.advice = advice;
        this.weaving = weaving;
    }

    private static <V> Cache<Object, V> weakKeys() {
        return Caffeine.newBuilder().executor(Runnable::run).weakKeys().build();
    }

    /** An object under two bean names keeps the first. */
    public void add(Object instance, BeanDescriptor descriptor) {
        descriptors.asMap().putIfAbsent(instance, descriptor);
    }

    public void addTarget(Object proxy, Object target) {
        Objects.requireNonNull(targets.get(proxy, any -> weakKeys())).put(target, true);
    }

    public @Nullable BeanDescriptor descriptorOf(Object instance) {
        return descriptors.getIfPresent(instance);
    }

    @Override
    public List<Object> behind(Object instance) {
        List<Object> all = new ArrayList<>(List.of(instance));
        targetsOf(instance).forEach(target -> all.addAll(behind(target)));
        return all;
    }

    private List<Object> targetsOf(Object instance) {
        if (instance instanceof ScopedObject scoped) {
            return List.of(scoped.getTargetObject());
        }
        Cache<Object, Boolean> seen = targets.getIfPresent(instance);
        if (seen != null) {
            return List.copyOf(seen.asMap().keySet());
        }
        if (!(instance instanceof Advised advised) || advised.getTargetSource() instanceof PoolingConfig) {
            return List.of();
        }
        try {
            TargetSource source = advised.getTargetSource();
            Object target = source.getTarget();
            if (target != null && !source.isStatic()) {
                source.releaseTarget(target);
            }
            return Stream.ofNullable(target).toList();
        } catch (Exception e) {
            throw new IllegalArgumentException("That proxy has no target now. Flush its bean by name", e);
        }
    }

    @Override
    public List<MemoizedOverload> overloadsOf(Object instance) {
        return keyResolversOf(instance)
                .map(each -> each.cachedMethod().overload())
                .toList();
    }

    @Override
    public Map<MemoizedOverload, Set<Object>> keysOf(Object instance, String method, @Nullable Object[] arguments) {
        Map<MemoizedOverload, Set<Object>> keys = new HashMap<>();
        keyResolversOf(instance)
                .filter(keyResolver -> keyResolver.declared().name().equals(method))
                .forEach(keyResolver -> {
                    @Nullable Object[] fitted = ArgumentMatcher.fit(keyResolver.declared(), arguments);
                    if (fitted != null) {
                        keys.put(keyResolver.cachedMethod().overload(), keyResolver.storedKey(instance, fitted));
                    }
                });
        return keys;
    }

    private Stream<KeyResolver> keyResolversOf(Object instance) {
        BeanDescriptor descriptor = descriptorOf(instance);
        if (descriptor == null && weaving && !(instance instanceof Advised)) {
            descriptor = instance instanceof Class<?> type
                    ? BeanDescriptor.statics(type)
                    : BeanDescriptor.object(instance.getClass());
        }
        return descriptor == null
                ? Stream.empty()
                : advice.apply(descriptor).stream().flatMap(each -> Stream.ofNullable(each.keyResolver()));
    }

    @Override
    public @Nullable String singletonName(Object instance) {
        return behind(instance).stream()
                .flatMap(each -> Stream.ofNullable(descriptorOf(each)))
                .filter(descriptor -> descriptor.kind() == BeanDescriptor.Kind.SINGLETON)
                .map(BeanDescriptor::name)
                .findFirst()
                .orElse(null);
    }

    @Override
    public @Nullable Object singleton(String name) {
        Object singleton = beans.isCurrentlyInCreation(name) ? null : beans.getSingleton(name);
        return singleton instanceof FactoryBean ? null : singleton;
    }
}
