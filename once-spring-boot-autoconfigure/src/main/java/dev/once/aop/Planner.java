package dev.once.aop;

import dev.once.Once;
import dev.once.OnceFlush;
import dev.once.OnceScope;
import dev.once.core.Cluster;
import dev.once.core.Flusher;
import dev.once.core.JvmWide;
import dev.once.core.MemoMethod;
import dev.once.core.Policy;
import dev.once.core.Registry;
import dev.once.core.Remote;
import dev.once.core.Scope;
import dev.once.core.Site;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;

/** Checks the annotations of one subject and makes its plans. Nothing is registered unless all of them are sound. */
final class Planner {

    private final ConfigurableListableBeanFactory beans;
    private final Settings settings;
    private final Integrations integrations;
    private final Registry registry;
    private final Flusher flusher;
    private final Expressions expressions;

    /** A checked method that is not registered yet. */
    private record Draft(
            Declared declared,
            Returns returns,
            @Nullable Supplier<Recipe> recipe,
            List<Function<List<Recipe>, List<Flushing.Rule>>> flushes) {}

    Planner(
            ConfigurableListableBeanFactory beans,
            Settings settings,
            Integrations integrations,
            Registry registry,
            Flusher flusher) {
        this.beans = beans;
        this.settings = settings;
        this.integrations = integrations;
        this.registry = registry;
        this.flusher = flusher;
        this.expressions = new Expressions(beans);
    }

    /** The plans, or none if the report has a fault. */
    List<Plan> plan(Subject subject, List<Declared> methods, Collection<String> report) {
        FlushRules rules = new FlushRules(subject.type(), methods, expressions, flusher);
        List<Draft> drafts = methods.stream()
                .map(declared -> draft(subject, declared, rules, report))
                .toList();
        if (!report.isEmpty()) {
            return List.of();
        }
        Map<Declared, Recipe> recipes = new LinkedHashMap<>();
        for (Draft draft : drafts) {
            if (draft.recipe() != null) {
                recipes.put(draft.declared(), draft.recipe().get());
            }
        }
        List<Recipe> all = List.copyOf(recipes.values());
        return drafts.stream()
                .map(draft -> new Plan(
                        draft.declared(),
                        recipes.get(draft.declared()),
                        draft.returns().async(),
                        new Flushing(
                                draft.flushes().stream()
                                        .flatMap(flush -> flush.apply(all).stream())
                                        .toList(),
                                draft.returns().async(),
                                flusher)))
                .toList();
    }

    private Draft draft(Subject subject, Declared declared, FlushRules rules, Collection<String> report) {
        Faults faults = Faults.of(report, declared.annotation(), subject.name(), declared);
        Faults flushFaults = Faults.of(report, OnceFlush.class, subject.name(), declared);
        Returns returns = Returns.of(declared, subject.type(), integrations.asyncTypes(), faults);
        Once once = declared.once();
        return new Draft(
                declared,
                returns,
                once == null ? null : recipe(subject, declared, once, returns, faults),
                declared.flushes().stream()
                        .map(flush -> rules.of(flush, declared, returns, flushFaults))
                        .toList());
    }

    private Supplier<Recipe> recipe(Subject subject, Declared declared, Once once, Returns returns, Faults faults) {
        returns.check(faults);

        Policy policy = new Policies(settings, this::resolvePlaceholders, subject.name(), declared.name(), faults)
                .of(once, returns);
        Recipe.Rules rules = new Recipe.Rules(
                expressions.parse("key", once.key(), declared.onceSource(), false, faults),
                expressions.parse("condition", once.condition(), declared.onceSource(), false, faults),
                expressions.parse("unless", once.unless(), declared.onceSource(), true, faults));
        if (policy.scope() == OnceScope.CLUSTER
                && returns.async() != null
                && Stream.of(rules.key(), rules.condition()).anyMatch(each -> each != null && each.usesBeans())) {
            faults.add(
                    "with scope CLUSTER an async body starts on another thread, so key and condition cannot ask a bean",
                    "Pass that value as an argument");
        }
        Contributors contributors = new Contributors(policy.varyBy(), integrations.variants(), beans, faults);
        Scope scope = scope(policy.scope(), faults);
        Function<MemoMethod, @Nullable Remote> remote = remote(subject, declared, policy, returns, faults);
        Method method = declared.method();
        Site.Origin origin = new Site.Origin(
                new StackTraceElement(method.getDeclaringClass().getName(), declared.name(), null, -1),
                settings.weaving() && Weaving.isWoven(declared));
        return () -> {
            MemoMethod named =
                    (subject.isBean() ? registry : JvmWide.REGISTRY).method(subject.name(), declared.name(), policy);
            Site site = named.newSite(policy, origin, integrations.facilities(), scope, remote.apply(named));
            warn(named, policy, returns);
            if (origin.inline()
                    && policy.transactional()
                    && policy.scope() != OnceScope.TRANSACTION
                    && Weaving.runsInOwnWritingTransaction(declared, subject.type())) {
                named.warnOnce(
                        "woven",
                        "is woven, so it runs inside its own read-write transaction and concurrent callers each run the body. Make that transaction read-only, or move @Transactional to a method that it calls");
            }
            return new Recipe(site, declared, rules, contributors);
        };
    }

    /** A context without a placeholder configurer gets its own resolver only later, so the environment is asked too. */
    private String resolvePlaceholders(String text) {
        return text.contains("${")
                ? beans.getBean("environment", Environment.class)
                        .resolvePlaceholders(Objects.requireNonNullElse(beans.resolveEmbeddedValue(text), text))
                : text;
    }

    private void warn(MemoMethod method, Policy policy, Returns returns) {
        if (policy.scope() != OnceScope.TRANSACTION && returns.holdsEntity()) {
            method.warnOnce(
                    "entity",
                    "returns a JPA entity, and all callers share that one object. Return a record, or use scope = OnceScope.TRANSACTION");
        }
        if (policy.scope() == OnceScope.CLUSTER && integrations.cluster() == null) {
            method.warnOnce(
                    "no cluster", "has scope CLUSTER, which acts like INSTANCE while once.cluster.enabled is off");
        }
    }

    private @Nullable Scope scope(OnceScope kind, Faults faults) {
        Scope scope = integrations.scope(kind);
        if (scope == null && (kind == OnceScope.REQUEST || kind == OnceScope.TRANSACTION)) {
            String library = kind == OnceScope.REQUEST ? "spring-web" : "spring-tx";
            faults.add("scope " + kind + " needs " + library + ", which is absent", "Add it, or use scope INSTANCE");
        }
        return scope;
    }

    private Function<MemoMethod, @Nullable Remote> remote(
            Subject subject, Declared declared, Policy policy, Returns returns, Faults faults) {
        if (policy.scope() != OnceScope.CLUSTER) {
            return method -> null;
        }
        Cluster cluster = integrations.cluster();
        if (subject.kind() != Subject.Kind.SINGLETON) {
            faults.add("scope CLUSTER needs a singleton bean, since other nodes know it by name", "Use scope INSTANCE");
        } else if (!ClassUtils.isPresent(
                "org.springframework.data.redis.connection.RedisConnectionFactory", beans.getBeanClassLoader())) {
            faults.add("scope CLUSTER needs Spring Data Redis, which is absent", "Add spring-boot-starter-data-redis");
        } else if (cluster != null
                && !(Modifier.isAbstract(subject.type().getModifiers())
                        && returns.stored().hasUnresolvableGenerics())) {
            try {
                String signature = declared.name()
                        + Arrays.stream(declared.method().getParameterTypes())
                                .map(Class::getName)
                                .toList()
                        + Objects.requireNonNull(declared.once()).key()
                        + policy.varyBy();
                return cluster.remote(policy, signature, Generics.resolved(returns.stored()));
            } catch (IllegalArgumentException e) {
                faults.add(
                        "scope CLUSTER " + e.getMessage(),
                        "Return records, scalars and collections of them, or use scope INSTANCE");
            }
        }
        return method -> null;
    }
}
