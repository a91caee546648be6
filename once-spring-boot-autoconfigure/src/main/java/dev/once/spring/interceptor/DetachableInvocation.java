package dev.once.spring.interceptor;

import org.aopalliance.intercept.MethodInvocation;

/** An invocation outside Spring's proxies that can still proceed later, on any thread, and more than once. */
public interface DetachableInvocation extends MethodInvocation {
    MethodInvocation detach();
}
