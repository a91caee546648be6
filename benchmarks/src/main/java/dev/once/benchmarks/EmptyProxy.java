package dev.once.benchmarks;

import org.aopalliance.intercept.MethodInterceptor;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.springframework.aop.framework.ProxyFactory;

/** The floor for any advice: a Spring class proxy whose one interceptor answers a constant. */
@State(Scope.Benchmark)
public class EmptyProxy {

    static final MethodInterceptor ADVICE = invocation -> "quote";

    final Quotes quotes;

    public EmptyProxy() {
        ProxyFactory factory = new ProxyFactory(new Quotes());
        factory.addAdvice(ADVICE);
        quotes = (Quotes) factory.getProxy();
    }
}
