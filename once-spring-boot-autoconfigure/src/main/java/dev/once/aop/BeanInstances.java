package dev.once.aop;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.once.core.Instances;
import dev.once.core.Site;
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
final class BeanInstances implements Instances {

    private final ConfigurableListableBeanFactory beans;
    private final Function<Subject, List<Plan>> plans;
    private final boolean weaving;
    private final Cache<Object, Subject> subjects = weakKeys();

    /** The targets that each proxy with a changing target has had. */
    private final Cache<Object, Cache<Object, Boolean>> targets = weakKeys();

    BeanInstances(ConfigurableListableBeanFactory beans, Function<Subject, List<Plan>> plans, boolean weaving) {
        this.beans = beans;
        this.plans = plans;
        this.weaving = weaving;
    }

    private static <V> Cache<Object, V> weakKeys() {
        return Caffeine.newBuilder().executor(Runnable::run).weakKeys().build();
    }

    /** An object under two bean names keeps the first. */
    void add(Object instance, Subject subject) {
        subjects.asMap().putIfAbsent(instance, subject);
    }

    void addTarget(Object proxy, Object target) {
        Objects.requireNonNull(targets.get(proxy, any -> weakKeys())).put(target, true);
    }

    @Nullable
    Subject subjectOf(Object instance) {
        return subjects.getIfPresent(instance);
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
    public List<Site> sitesOf(Object instance) {
        return recipesOf(instance).map(Recipe::site).toList();
    }

    @Override
    public Map<Site, Set<Object>> keysOf(Object instance, String method, @Nullable Object[] arguments) {
        Map<Site, Set<Object>> keys = new HashMap<>();
        recipesOf(instance)
                .filter(recipe -> recipe.declared().name().equals(method))
                .forEach(recipe -> {
                    @Nullable Object[] fitted = Arguments.fit(recipe.declared(), arguments);
                    if (fitted != null) {
                        keys.put(recipe.site(), recipe.storedKey(instance, fitted));
                    }
                });
        return keys;
    }

    private Stream<Recipe> recipesOf(Object instance) {
        Subject subject = subjectOf(instance);
        if (subject == null && weaving && !(instance instanceof Advised)) {
            subject = instance instanceof Class<?> type ? Subject.statics(type) : Subject.object(instance.getClass());
        }
        return subject == null
                ? Stream.empty()
                : plans.apply(subject).stream().flatMap(plan -> Stream.ofNullable(plan.recipe()));
    }

    @Override
    public @Nullable String singletonName(Object instance) {
        return behind(instance).stream()
                .flatMap(each -> Stream.ofNullable(subjectOf(each)))
                .filter(subject -> subject.kind() == Subject.Kind.SINGLETON)
                .map(Subject::name)
                .findFirst()
                .orElse(null);
    }

    @Override
    public @Nullable Object singleton(String name) {
        Object singleton = beans.isCurrentlyInCreation(name) ? null : beans.getSingleton(name);
        return singleton instanceof FactoryBean ? null : singleton;
    }
}
