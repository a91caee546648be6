package dev.once.spring.weaving;

import dev.once.spring.advice.AdviceContext;
import dev.once.spring.advice.MethodAdvice;
import dev.once.spring.annotation.AnnotatedMethod;
import dev.once.spring.annotation.BeanDescriptor;
import dev.once.spring.annotation.WeavingDetector;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.aopalliance.intercept.MethodInterceptor;
import org.jspecify.annotations.Nullable;

/** Finds the advice for a woven method. The aspect is one per JVM, so the open contexts list themselves here. */
public final class WovenAdviceLocator {

    private record Key(BeanDescriptor descriptor, Method method) {}

    /** The newest first. */
    private static final List<WovenAdviceLocator> OPEN = new CopyOnWriteArrayList<>();

    private static volatile boolean hasRun;

    private final AdviceContext parts;
    private final Map<Key, Optional<MethodAdvice>> known = new ConcurrentHashMap<>();

    public WovenAdviceLocator(AdviceContext parts) {
        this.parts = parts;
    }

    public void open() {
        OPEN.add(0, this);
    }

    public void close() {
        OPEN.remove(this);
    }

    /** Reports {@code once.mode=aspectj} in an application where nothing is woven, given its packages. */
    public void checkWeaving(Supplier<List<String>> packages, Collection<String> report) {
        boolean shows = hasRun
                || parts.advice()
                        .all()
                        .flatMap(each -> each.getValue().stream())
                        .anyMatch(advice -> parts.interception().isWoven(advice.declared()));
        if (parts.interception().weaves()
                && report.isEmpty()
                && !shows
                && !WeavingDetector.isPresent(
                        packages.get(), parts.descriptors().beans().getBeanClassLoader())) {
            report.add("once.mode is aspectj, but nothing is woven. " + WeavingDetector.HOW);
        }
    }

    /** A bean's own context decides. Anything else goes to the newest context that weaves. */
    static @Nullable MethodInterceptor find(@Nullable Object target, Method method) {
        if (!hasRun) {
            hasRun = true;
        }
        WovenAdviceLocator newest = null;
        for (WovenAdviceLocator context : OPEN) {
            BeanDescriptor bean =
                    target == null ? null : context.parts.instances().descriptorOf(target);
            boolean weaves = context.parts.interception().weaves();
            if (target != null && bean != null) {
                return weaves ? context.advice(bean, target, method) : null;
            }
            newest = newest == null && weaves ? context : newest;
        }
        if (newest == null) {
            return null;
        }
        return target == null
                ? newest.advice(BeanDescriptor.statics(method.getDeclaringClass()), method.getDeclaringClass(), method)
                : newest.advice(BeanDescriptor.object(target.getClass()), target, method);
    }

    private @Nullable MethodInterceptor advice(BeanDescriptor descriptor, Object owner, Method method) {
        Key key = new Key(descriptor, method);
        Optional<MethodAdvice> found = known.get(key);
        if (found == null) {
            found = Optional.ofNullable(resolve(descriptor, method));
            known.put(key, found);
        }
        return found.isPresent() ? found.get().bind(owner, false) : null;
    }

    private @Nullable MethodAdvice resolve(BeanDescriptor descriptor, Method method) {
        AnnotatedMethod declared = parts.scanner().find(descriptor.type(), method);
        if (declared == null || declared.isSuspending()) {
            return null;
        }
        // An overridden method is advised only where its override is not.
        boolean advised = declared.method().equals(method)
                || (!descriptor.isBean()
                        && !parts.interception().isWoven(declared)
                        && declared.onceSource().equals(method));
        return advised ? parts.advice().find(descriptor, declared) : null;
    }
}
