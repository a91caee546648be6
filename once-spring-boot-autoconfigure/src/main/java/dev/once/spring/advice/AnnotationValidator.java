package dev.once.spring.advice;

import dev.once.Once;
import dev.once.OnceFlush;
import dev.once.OnceScope;
import dev.once.core.control.Cluster;
import dev.once.core.spi.RemoteStore;
import dev.once.core.spi.ScopeResolver;
import dev.once.core.spi.VaryByResolver;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.Policy;
import dev.once.spring.annotation.AnnotatedMethod;
import dev.once.spring.annotation.BeanDescriptor;
import dev.once.spring.annotation.FaultReporter;
import dev.once.spring.annotation.GenericTypes;
import dev.once.spring.annotation.PolicyResolver;
import dev.once.spring.annotation.ReturnType;
import dev.once.spring.config.OnceProperties;
import dev.once.spring.expression.ExpressionChecker;
import dev.once.spring.interceptor.FlushRules;
import dev.once.spring.key.KeyResolver;
import dev.once.spring.key.TagTemplate;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;

/** Checks the annotations of one method, and reports every fault. It registers nothing. */
final class AnnotationValidator {

    /** A method's annotations, read and checked. {@code once} is {@code null} if the method only flushes. */
    record Checked(
            AnnotatedMethod declared,
            ReturnType returns,
            @Nullable CheckedOnce once,
            List<FlushRules.Checked> flushes) {}

    /** A {@code @Once}, read and checked. */
    record CheckedOnce(
            Policy policy,
            KeyResolver.Rules rules,
            List<VaryByResolver> varyBy,
            List<TagTemplate> tags,
            @Nullable ScopeResolver scope,
            Function<MethodGroup, @Nullable RemoteStore> remote) {}

    private final ConfigurableListableBeanFactory beans;
    private final OnceProperties properties;
    private final Integrations integrations;
    private final ExpressionChecker expressions;

    AnnotationValidator(ConfigurableListableBeanFactory beans, OnceProperties properties, Integrations integrations) {
        this.beans = beans;
        this.properties = properties;
        this.integrations = integrations;
        this.expressions = new ExpressionChecker(beans);
    }

    List<Checked> check(BeanDescriptor bean, List<AnnotatedMethod> methods, Collection<String> report) {
        FlushRules rules = new FlushRules(bean.type(), methods, expressions);
        return methods.stream()
                .map(declared -> check(bean, declared, rules, report))
                .toList();
    }

    private Checked check(BeanDescriptor bean, AnnotatedMethod declared, FlushRules rules, Collection<String> report) {
        FaultReporter faults = FaultReporter.of(report, declared.annotation(), bean.name(), declared);
        FaultReporter flushFaults = FaultReporter.of(report, OnceFlush.class, bean.name(), declared);
        ReturnType returns = ReturnType.of(declared, bean.type(), integrations.asyncTypes(), faults);
        Once once = declared.once();
        return new Checked(
                declared,
                returns,
                once == null ? null : check(bean, declared, once, returns, faults),
                declared.flushes().stream()
                        .map(flush -> rules.check(flush, declared, returns, flushFaults))
                        .toList());
    }

    private CheckedOnce check(
            BeanDescriptor bean, AnnotatedMethod declared, Once once, ReturnType returns, FaultReporter faults) {
        returns.check(faults);
        Policy policy = new PolicyResolver(properties, this::resolvePlaceholders, bean.name(), declared.name(), faults)
                .of(once, returns);
        KeyResolver.Rules rules = new KeyResolver.Rules(
                expressions.parse("key", once.key(), declared.onceSource(), false, faults),
                expressions.parse("condition", once.condition(), declared.onceSource(), false, faults),
                expressions.parse("unless", once.unless(), declared.onceSource(), true, faults),
                expressions.parse("expires", once.expires(), declared.onceSource(), true, faults));
        if (policy.scope() == OnceScope.CLUSTER
                && returns.async() != null
                && Stream.of(rules.key(), rules.condition()).anyMatch(each -> each != null && each.usesBeans())) {
            faults.add(
                    "with scope CLUSTER an async body starts on another thread, so key and condition cannot ask a bean",
                    "Pass that value as an argument");
        }
        integrations.varyByRegistry().checkSharedAcross(policy.sharedAcross(), faults);
        return new CheckedOnce(
                policy,
                rules,
                integrations.varyByRegistry().resolve(policy.varyBy(), faults),
                TagTemplate.parse(once.tags(), declared.onceSource(), expressions, faults),
                scope(policy.scope(), faults),
                remote(bean, declared, policy, returns, faults));
    }

    /** A context without a placeholder configurer gets its own resolver only later, so the environment is asked too. */
    private String resolvePlaceholders(String text) {
        return text.contains("${")
                ? beans.getBean("environment", Environment.class)
                        .resolvePlaceholders(Objects.requireNonNullElse(beans.resolveEmbeddedValue(text), text))
                : text;
    }

    private @Nullable ScopeResolver scope(OnceScope kind, FaultReporter faults) {
        ScopeResolver scope = integrations.scope(kind);
        if (scope == null && (kind == OnceScope.REQUEST || kind == OnceScope.TRANSACTION)) {
            String library = kind == OnceScope.REQUEST ? "spring-web" : "spring-tx";
            faults.add("scope " + kind + " needs " + library + ", which is absent", "Add it, or use scope INSTANCE");
        }
        return scope;
    }

    private Function<MethodGroup, @Nullable RemoteStore> remote(
            BeanDescriptor bean, AnnotatedMethod declared, Policy policy, ReturnType returns, FaultReporter faults) {
        if (policy.scope() != OnceScope.CLUSTER) {
            return method -> null;
        }
        Cluster cluster = integrations.cluster();
        if (bean.kind() != BeanDescriptor.Kind.SINGLETON) {
            faults.add("scope CLUSTER needs a singleton bean, since other nodes know it by name", "Use scope INSTANCE");
        } else if (!ClassUtils.isPresent(
                "org.springframework.data.redis.connection.RedisConnectionFactory", beans.getBeanClassLoader())) {
            faults.add("scope CLUSTER needs Spring Data Redis, which is absent", "Add spring-boot-starter-data-redis");
        } else if (cluster != null
                && !(Modifier.isAbstract(bean.type().getModifiers())
                        && returns.stored().hasUnresolvableGenerics())) {
            try {
                String signature = declared.signature()
                        + Objects.requireNonNull(declared.once()).key()
                        + policy.varyBy()
                        + policy.earlyEnd().expires();
                return cluster.remote(bean.type(), policy, signature, GenericTypes.resolved(returns.stored()));
            } catch (IllegalArgumentException e) {
                faults.add(
                        "scope CLUSTER " + e.getMessage(),
                        "Return records, scalars and collections of them, or use scope INSTANCE");
            }
        }
        return method -> null;
    }
}
