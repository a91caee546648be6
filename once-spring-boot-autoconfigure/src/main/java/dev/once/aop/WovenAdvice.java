package dev.once.aop;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.aopalliance.intercept.MethodInterceptor;
import org.jspecify.annotations.Nullable;

/** Finds the advice for a woven method. The aspect is one per JVM, so the open contexts list themselves here. */
final class WovenAdvice {

    private record Key(Subject subject, Method method) {}

    /** The newest first. */
    private static final List<WovenAdvice> OPEN = new CopyOnWriteArrayList<>();

    private static volatile boolean hasRun;

    private final Declarations declarations;
    private final BeanInstances instances;
    private final Plans plans;
    private final Reach reach;
    private final Map<Key, Optional<Plan>> known = new ConcurrentHashMap<>();

    WovenAdvice(Declarations declarations, BeanInstances instances, Plans plans, Reach reach) {
        this.declarations = declarations;
        this.instances = instances;
        this.plans = plans;
        this.reach = reach;
    }

    void open() {
        OPEN.add(0, this);
    }

    void close() {
        OPEN.remove(this);
    }

    /** Whether any woven method has been called. */
    static boolean hasRun() {
        return hasRun;
    }

    /** A bean's own context decides. Anything else goes to the newest context that weaves. */
    static @Nullable MethodInterceptor find(@Nullable Object target, Method method) {
        if (!hasRun) {
            hasRun = true;
        }
        WovenAdvice newest = null;
        for (WovenAdvice context : OPEN) {
            Subject bean = target == null ? null : context.instances.subjectOf(target);
            boolean weaves = context.reach.settings().weaving();
            if (target != null && bean != null) {
                return weaves ? context.advice(bean, target, method) : null;
            }
            newest = newest == null && weaves ? context : newest;
        }
        if (newest == null) {
            return null;
        }
        return target == null
                ? newest.advice(Subject.statics(method.getDeclaringClass()), method.getDeclaringClass(), method)
                : newest.advice(Subject.object(target.getClass()), target, method);
    }

    private @Nullable MethodInterceptor advice(Subject subject, Object owner, Method method) {
        Key key = new Key(subject, method);
        Optional<Plan> plan = known.get(key);
        if (plan == null) {
            plan = Optional.ofNullable(plan(subject, method));
            known.put(key, plan);
        }
        return plan.isPresent() ? plan.get().bind(owner, false) : null;
    }

    private @Nullable Plan plan(Subject subject, Method method) {
        Declared declared = declarations.find(subject.type(), method);
        if (declared == null || declared.isSuspending()) {
            return null;
        }
        // An overridden method is advised only where its override is not.
        boolean advised = declared.method().equals(method)
                || (!subject.isBean()
                        && !reach.isWoven(declared)
                        && declared.onceSource().equals(method));
        return advised ? plans.find(subject, declared) : null;
    }
}
