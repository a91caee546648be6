package dev.once.spring.advice;

import dev.once.OnceScope;
import dev.once.core.control.Cluster;
import dev.once.core.control.Flusher;
import dev.once.core.control.GlobalRegistry;
import dev.once.core.control.MethodRegistry;
import dev.once.core.dependency.Dependencies;
import dev.once.core.dependency.VaryBy;
import dev.once.core.key.EqualityKind;
import dev.once.core.key.NoKey;
import dev.once.core.result.Copies;
import dev.once.core.result.Copying;
import dev.once.core.result.EntityResults;
import dev.once.core.result.ResultGuard;
import dev.once.core.run.AsyncReturnType;
import dev.once.core.run.CachedMethod;
import dev.once.core.run.HitVerifier;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.MemoryBudget;
import dev.once.core.store.MethodGroup;
import dev.once.core.structure.EntitySupport;
import dev.once.core.structure.SizeEstimator;
import dev.once.core.support.MethodOrigin;
import dev.once.core.support.Types;
import dev.once.core.support.Warnings;
import dev.once.spring.annotation.AnnotatedMethod;
import dev.once.spring.annotation.BeanDescriptor;
import dev.once.spring.annotation.InterceptionResolver;
import dev.once.spring.annotation.ReturnType;
import dev.once.spring.annotation.WeavingDetector;
import dev.once.spring.interceptor.FlushInterceptor;
import dev.once.spring.key.KeyResolver;
import dev.once.spring.key.ResultTags;
import java.lang.reflect.Method;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Registers a bean's checked methods, and builds their advice. */
final class MethodAdviceFactory {
    private final InterceptionResolver interception;
    private final Integrations integrations;
    private final MethodRegistry registry;
    private final Flusher flusher;
    private final HitVerifier verifier;
    private final SizeEstimator sizes;

    MethodAdviceFactory(
            InterceptionResolver interception,
            Integrations integrations,
            MethodRegistry registry,
            Flusher flusher,
            HitVerifier verifier) {
        this.interception = interception;
        this.integrations = integrations;
        this.registry = registry;
        this.flusher = flusher;
        this.verifier = verifier;
        this.sizes = new SizeEstimator(integrations.entities());
    }

    List<MethodAdvice> build(BeanDescriptor bean, List<AnnotationValidator.Checked> methods) {
        Map<AnnotatedMethod, KeyResolver> memoized = new LinkedHashMap<>();
        for (AnnotationValidator.Checked method : methods) {
            if (method.once() != null) {
                memoized.put(method.declared(), register(bean, method, method.once()));
            }
        }
        return methods.stream()
                .map(method -> {
                    method.flushes().forEach(flush -> flush.expect(bean, flusher));
                    List<FlushInterceptor.Rule> rules = method.flushes().stream()
                            .flatMap(flush -> flush.rules(memoized.values(), flusher).stream())
                            .toList();
                    AsyncReturnType async = method.returns().async();
                    return new MethodAdvice(
                            method.declared(),
                            memoized.get(method.declared()),
                            async,
                            new FlushInterceptor(
                                    rules,
                                    async,
                                    flusher,
                                    integrations.services().subscriberTransactions()));
                })
                .toList();
    }

    private KeyResolver register(
            BeanDescriptor bean, AnnotationValidator.Checked checked, AnnotationValidator.CheckedOnce once) {
        AnnotatedMethod declared = checked.declared();
        MethodOrigin origin = new MethodOrigin(
                new StackTraceElement(declared.method().getDeclaringClass().getName(), declared.name(), null, -1),
                declared.signature(),
                bean.kind() == BeanDescriptor.Kind.SINGLETON || bean.kind() == BeanDescriptor.Kind.STATIC,
                interception.isWoven(declared));
        MethodRegistry methods = bean.isBean() ? registry : GlobalRegistry.METHODS;
        MethodGroup method = methods.method(bean.name(), declared.name(), once.policy());
        MemoizedOverload overload = method.newOverload(
                once.policy(), origin, integrations.services().ticker());
        overload.keepWithin(
                MemoryBudget.of(interception.properties().maxMemory().bytes()), sizes);
        ResultGuard results = resultGuard(overload, declared.method(), bean.type(), checked.returns());
        warn(bean, checked, overload, results);
        methods.tags().declare(method);
        requireRecentSync(bean, checked.returns(), method);
        ResultTags tags = new ResultTags(once.tags(), methods.tags()::family);
        // Such a bean lives in one request or session, so using that does not narrow who may have its results.
        Stream<String> ownScope = switch (bean.kind()) {
            case REQUEST_SCOPED -> Stream.of(NoKey.REQUEST);
            case SESSION_SCOPED -> Stream.of(Dependencies.OWN_SESSION);
            default -> Stream.empty();
        };
        List<String> sharedAcross =
                Stream.concat(once.policy().sharedAcross().stream(), ownScope).toList();
        VaryBy varyBy =
                new VaryBy(overload, once.varyBy(), sharedAcross, integrations.varyByRegistry(), once.scope() == null);
        CachedMethod.Kind valued =
                once.policy().standalone() ? CachedMethod.Kind.STANDALONE : CachedMethod.Kind.FOLLOWING;
        CachedMethod cachedMethod = new CachedMethod(
                overload,
                integrations.services(),
                once.scope(),
                once.remote().apply(method),
                varyBy,
                tags.families(),
                results,
                once.policy().verifyRate() > 0 ? verifier : null,
                checked.returns().isVoid() ? CachedMethod.Kind.VOID : valued);
        return new KeyResolver(cachedMethod, declared, once.rules(), tags);
    }

    /** Running a {@code void} method again, or opening a second resource, would make nothing fresher. */
    private void requireRecentSync(BeanDescriptor bean, ReturnType returns, MethodGroup method) {
        Cluster cluster = integrations.cluster();
        if (cluster != null
                && bean.isBean()
                && !returns.isVoid()
                && !Types.isResourceType(returns.value().toClass())) {
            method.methodSwitch().require(cluster.recentSync());
        }
    }

    private ResultGuard resultGuard(MemoizedOverload overload, Method method, Class<?> beanType, ReturnType returns) {
        OnceScope scope = overload.policy().scope();
        Copying copying = integrations.resultRules().stream()
                .map(rule -> rule.copying(method, beanType, overload.origin().inline(), returns.parts()))
                .max(Comparator.naturalOrder())
                .orElse(Copying.FOR_ENTITIES);
        if (overload.policy().copy()) {
            copying = Copying.ALWAYS;
        } else if (copying == Copying.ALWAYS
                && scope == OnceScope.TRANSACTION
                && !overload.origin().inline()) {
            // A deep copy would detach the transaction's entities, and a proxy has advice that copies the collections.
            copying = Copying.IF_EDITED;
        }
        boolean safeEntities = integrations.entities() != EntitySupport.NONE
                && scope != OnceScope.TRANSACTION
                && !interception.properties().jpa().shareEntities()
                && !returns.isVoid()
                && !EqualityKind.isScalar(returns.value().toClass());
        Warnings warnings = overload.method().warnings();
        return new ResultGuard(
                integrations.resultRules(),
                safeEntities || (copying != Copying.FOR_ENTITIES && !returns.isVoid())
                        ? new Copies(integrations.copier(), copying)
                        : null,
                safeEntities ? new EntityResults(integrations.entities(), returns.holdsEntity(), warnings) : null,
                scope,
                returns.async() != null && returns.async().isMany(),
                warnings);
    }

    private void warn(
            BeanDescriptor bean, AnnotationValidator.Checked checked, MemoizedOverload overload, ResultGuard results) {
        Copies copies = results.copies();
        Warnings warnings = overload.method().warnings();
        OnceScope scope = overload.policy().scope();
        if (scope != OnceScope.TRANSACTION
                && results.entities() == null
                && checked.returns().holdsEntity()
                && (copies == null || copies.when() != Copying.ALWAYS)) {
            warnings.oncePerBean(
                    "entity",
                    "returns a JPA entity, and all callers share that one object. Return a record, or use scope = OnceScope.TRANSACTION");
        }
        if (scope == OnceScope.CLUSTER && integrations.cluster() == null) {
            warnings.once(
                    "no cluster", "has scope CLUSTER, which acts like INSTANCE while once.cluster.enabled is off");
        }
        if (overload.origin().inline()
                && overload.policy().transactional()
                && scope != OnceScope.TRANSACTION
                && WeavingDetector.runsInOwnWritingTransaction(checked.declared(), bean.type())) {
            warnings.once(
                    "woven",
                    "is woven, so it runs inside its own read-write transaction and concurrent callers each run the body. Make that transaction read-only, or move @Transactional to a method that it calls");
        }
    }
}
