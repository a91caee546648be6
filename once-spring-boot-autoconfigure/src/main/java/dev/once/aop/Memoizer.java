package dev.once.aop;

import dev.once.core.Control;
import dev.once.core.Log;
import dev.once.core.Registry;
import java.lang.reflect.Proxy;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.scope.ScopedObject;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;

/** The annotations of one context: it checks the bean definitions, follows the beans as they are made, and advises them. */
public final class Memoizer {

    private final ConfigurableListableBeanFactory beans;
    private final Integrations integrations;
    private final Declarations declarations = new Declarations();
    private final Reach reach;
    private final BeanInstances instances;
    private final Control control;
    private final Plans plans;
    private final OnceAdvisor advisor;
    private final WovenAdvice woven;

    public Memoizer(ConfigurableListableBeanFactory beans, Settings settings, Integrations integrations) {
        this.beans = beans;
        this.integrations = integrations;
        Registry registry = new Registry();
        reach = new Reach(settings);
        instances = new BeanInstances(beans, this::plansOf, settings.weaving());
        control = new Control(registry, instances, integrations.facilities().transactions(), integrations.cluster());
        plans = new Plans(declarations, new Planner(beans, settings, integrations, registry, control.flusher()), reach);
        advisor = new OnceAdvisor(beans, declarations, reach, this::bind);
        woven = new WovenAdvice(declarations, instances, plans, reach);
    }

    public Control control() {
        return control;
    }

    public OnceAdvisor advisor() {
        return advisor;
    }

    /**
     * Checks and registers every bean whose type is known, without making any.
     *
     * @param faults those found elsewhere, for the same report
     * @param packages the application's packages
     */
    public void start(List<String> faults, Supplier<List<String>> packages) {
        Set<String> report = new LinkedHashSet<>(faults);
        for (String name : beans.getBeanDefinitionNames()) {
            Class<?> type = typeOf(name);
            if (type != null && !declarations.of(type).isEmpty()) {
                plans.prepare(subject(name, type), report);
            }
        }
        boolean showsWeaving =
                plans.all().flatMap(each -> each.getValue().stream()).anyMatch(plan -> reach.isWoven(plan.declared()));
        if (reach.settings().weaving()
                && report.isEmpty()
                && !showsWeaving
                && !Weaving.isPresent(packages.get(), beans.getBeanClassLoader())) {
            report.add("once.mode is aspectj, but nothing is woven. " + Weaving.HOW);
        }
        if (!report.isEmpty()) {
            throw new MisuseException(report);
        }
        woven.open();
    }

    private @Nullable Class<?> typeOf(String name) {
        if (beans.getBeanDefinition(name).isAbstract()
                || beans.containsBeanDefinition(ScopedProxyUtils.getTargetBeanName(name))) {
            return null;
        }
        try {
            return beans.getType(name, false);
        } catch (BeansException e) {
            // Spring reports this itself if the bean is ever made.
            return null;
        }
    }

    /** Notes an object that the container made, and checks it if its class was not known before. */
    public void track(Object bean, String name) {
        if (bean instanceof ScopedObject) {
            return;
        }
        if (bean instanceof Advised proxy) {
            adviseWithin(proxy, name);
        }
        boolean annotated = !declarations.of(bean.getClass()).isEmpty();
        // Any singleton can own functions' results, and the cluster forgets those by its name.
        if (annotated || integrations.cluster() != null) {
            Subject subject = subject(name, bean.getClass());
            if (annotated || subject.kind() == Subject.Kind.SINGLETON) {
                instances.add(bean, subject);
                plans.of(subject);
            }
        }
    }

    /** A proxy around a proxy would see neither a change of target nor annotations behind an interface. */
    private void adviseWithin(Advised proxy, String name) {
        Class<?> target = proxy.getTargetClass();
        boolean hidesTarget = !proxy.getTargetSource().isStatic() || Proxy.isProxyClass(proxy.getClass());
        if (target == null || !hidesTarget || !advisor.appliesTo(target) || OnceAdvisor.advises(proxy)) {
            return;
        }
        if (proxy.isFrozen()) {
            Log.warn("Once cannot see the target behind the frozen proxy " + name
                    + ". Make the target a bean of its own");
        } else if (!target.isInterface() || !proxy.getTargetSource().isStatic()) {
            instances.add(proxy, subject(name, proxy.getClass()));
            proxy.addAdvisor(advisor);
        }
    }

    private Subject subject(String name, Class<?> type) {
        Class<?> user = ClassUtils.getUserClass(type);
        if (!beans.containsBeanDefinition(name)) {
            // An inner bean, or an object that was only autowired. Its given name is not stable.
            return new Subject(user.getName(), user, Subject.Kind.BEAN);
        }
        return new Subject(
                ScopedProxyUtils.isScopedTarget(name) ? ScopedProxyUtils.getOriginalBeanName(name) : name,
                user,
                beans.getMergedBeanDefinition(name).isSingleton() ? Subject.Kind.SINGLETON : Subject.Kind.BEAN);
    }

    private List<Plan> plansOf(Subject subject) {
        return plans.of(subject);
    }

    private MethodInterceptor bind(MethodInvocation invocation, boolean fixedTarget) {
        Object proxy = ((ProxyMethodInvocation) invocation).getProxy();
        Object target = Objects.requireNonNullElse(invocation.getThis(), proxy);
        if (!fixedTarget && target != proxy) {
            instances.addTarget(proxy, target);
        }
        if (target != proxy
                && OnceAdvisor.advises(target)
                && declarations.find(AopUtils.getTargetClass(target), invocation.getMethod()) != null) {
            return MethodInvocation::proceed;
        }
        Subject subject = instances.subjectOf(target);
        if (subject == null) {
            Subject outer = instances.subjectOf(proxy);
            subject = outer != null ? outer.as(target.getClass()) : subjectByType(target.getClass());
            instances.add(target, subject);
        }
        Declared declared = declarations.find(subject.type(), invocation.getMethod());
        Plan plan = declared == null ? null : plans.find(subject, declared);
        if (plan == null) {
            return MethodInvocation::proceed;
        }
        return integrations.doubles().wrap(target, plan.bind(target, fixedTarget), () -> control.forget(target));
    }

    /** For a target that the container never saw, such as a bean read back from a stored session. */
    private Subject subjectByType(Class<?> type) {
        List<Subject> known = plans.all()
                .map(Map.Entry::getKey)
                .filter(each -> each.kind() == Subject.Kind.BEAN && each.type() == ClassUtils.getUserClass(type))
                .toList();
        return known.size() == 1 ? known.get(0) : subject("", type);
    }

    /** Warns of what shows only when all singletons exist. */
    public void started() {
        LateWarnings.ofUnknownTags(plans, control.catalog());
        LateWarnings warnings = new LateWarnings(advisor, integrations.doubles());
        Stream.of(beans.getSingletonNames()).forEach(name -> warnings.ofMissingProxy(name, instances.singleton(name)));
    }

    public void close() {
        woven.close();
        control.close();
    }
}
