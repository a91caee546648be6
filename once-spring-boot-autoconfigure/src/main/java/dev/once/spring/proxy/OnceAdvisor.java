package dev.once.spring.proxy;

import dev.once.spring.advice.AdviceContext;
import dev.once.spring.annotation.AnnotatedMethod;
import java.io.Serializable;
import java.lang.reflect.Method;
import java.util.stream.Stream;
import org.aopalliance.aop.Advice;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ClassFilter;
import org.springframework.aop.Pointcut;
import org.springframework.aop.PointcutAdvisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.StaticMethodMatcherPointcut;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.core.Ordered;

/** Applies the annotations through Spring's proxies. */
public final class OnceAdvisor implements PointcutAdvisor, Ordered, Serializable {

    private static final long serialVersionUID = 1L;

    private final transient AdviceContext context;
    private final transient Pointcut pointcut = new Annotated();

    /** A proxy in a stored session takes no results along, and finds this advisor again through its bean factory. */
    private record Stored(BeanFactory beans) implements Serializable {

        private Object readResolve() {
            return beans.getBean(OnceAdvisor.class);
        }
    }

    OnceAdvisor(AdviceContext context) {
        this.context = context;
    }

    /** A new interceptor each time. Spring keeps one per proxy and method, so it can hold its store and look up nothing. */
    @Override
    public Advice getAdvice() {
        return new OnceInterceptor(context, OnceAdvisor::advises);
    }

    @Override
    public Pointcut getPointcut() {
        return pointcut;
    }

    @Override
    public int getOrder() {
        return context.interception().properties().order();
    }

    private Object writeReplace() {
        return new Stored(context.descriptors().beans());
    }

    boolean appliesTo(Class<?> type) {
        return context.scanner().of(type).stream()
                .anyMatch(declared -> !context.interception().isWoven(declared));
    }

    /** Whether an object is a proxy with this advice, or stands in front of one. */
    static boolean advises(@Nullable Object object) {
        return object instanceof Advised advised
                && (Stream.of(advised.getAdvisors()).anyMatch(OnceAdvisor.class::isInstance)
                        || advises(AopProxyUtils.getSingletonTarget(object)));
    }

    /** Spring reuses a proxy class only if the pointcut's parts print alike each time, so they are this one object. */
    private final class Annotated extends StaticMethodMatcherPointcut implements ClassFilter {

        @Override
        public ClassFilter getClassFilter() {
            return this;
        }

        @Override
        public boolean matches(Class<?> type) {
            return appliesTo(type);
        }

        @Override
        public boolean matches(Method method, Class<?> type) {
            AnnotatedMethod declared = context.scanner().find(type, method);
            return declared != null && !context.interception().isWoven(declared);
        }
    }
}
