package dev.once.spring.weaving;

import dev.once.spring.interceptor.DetachableInvocation;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Method;
import org.aopalliance.intercept.MethodInterceptor;
import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.reflect.MethodSignature;
import org.jspecify.annotations.Nullable;

/** A woven method's execution in the form that a proxy gives, so that both take the same advice. */
public final class WovenInvocation implements DetachableInvocation {

    /** The method that this thread is about to enter again, whose advice has run already. */
    private static final ThreadLocal<@Nullable Method> REENTERING = new ThreadLocal<>();

    private final @Nullable ProceedingJoinPoint point;
    private final Method method;
    private final @Nullable Object target;
    private final @Nullable Object[] arguments;

    private WovenInvocation(
            @Nullable ProceedingJoinPoint point, Method method, @Nullable Object target, @Nullable Object[] arguments) {
        this.point = point;
        this.method = method;
        this.target = target;
        this.arguments = arguments;
    }

    /** The aspect's body. Public, because the weaver copies the call to it into users' classes. */
    public static @Nullable Object advise(ProceedingJoinPoint point) throws Throwable {
        Method method = ((MethodSignature) point.getSignature()).getMethod();
        if (method.equals(REENTERING.get())) {
            REENTERING.remove();
            return point.proceed();
        }
        MethodInterceptor advice = WovenAdviceLocator.find(point.getThis(), method);
        return advice == null
                ? point.proceed()
                : advice.invoke(new WovenInvocation(point, method, point.getThis(), point.getArgs()));
    }

    /** A join point is good only while its advice runs, so the copy enters the method anew. */
    @Override
    public WovenInvocation detach() {
        return new WovenInvocation(null, method, target, arguments.clone());
    }

    @Override
    public @Nullable Object proceed() throws Throwable {
        if (point != null) {
            return point.proceed();
        }
        Class<?> type = method.getDeclaringClass();
        MethodHandles.Lookup lookup = MethodHandles.privateLookupIn(type, MethodHandles.lookup());
        MethodHandle body = target == null
                ? lookup.unreflect(method).asFixedArity()
                : lookup.unreflectSpecial(method, type).asFixedArity().bindTo(target);
        REENTERING.set(method);
        try {
            return body.invokeWithArguments(arguments);
        } finally {
            REENTERING.remove();
        }
    }

    @Override
    public Method getMethod() {
        return method;
    }

    @Override
    public @Nullable Object[] getArguments() {
        return arguments;
    }

    @Override
    public @Nullable Object getThis() {
        return target;
    }

    @Override
    public AccessibleObject getStaticPart() {
        return method;
    }
}
