package dev.once.benchmarks;

import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.springframework.aop.framework.ProxyFactory;

/** A Spring class proxy whose one interceptor only proceeds. */
@State(Scope.Benchmark)
public class EmptyProxy {

    static final MethodInterceptor ADVICE = MethodInvocation::proceed;

    final Quotes quotes;

    public EmptyProxy() {
        ProxyFactory factory = new ProxyFactory(new Quotes());
        factory.addAdvice(ADVICE);
        quotes = (Quotes) factory.getProxy();
    }
}
