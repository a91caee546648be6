package dev.once.benchmarks;

import dev.once.Once;
import java.io.IOException;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.springframework.aop.support.AopUtils;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.ConfigurableApplicationContext;

/** The start of an application with 1,000 beans, 200 of them memoized, in a cold JVM. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
public class StartUp {

    private static final int BEANS = 1_000;
    private static final int MEMOIZED = 200;

    @Param({"ONCE", "CACHEABLE"})
    public String stack;

    private BeanClasses classes;
    private String caches;
    private ConfigurableApplicationContext context;

    @Setup
    public void writeClasses() throws IOException {
        classes = new BeanClasses(BEANS, MEMOIZED, Stack.valueOf(stack) == Stack.ONCE ? Once.class : Cacheable.class);
        caches = BeanClasses.names(MEMOIZED);
    }

    @Benchmark
    public void start() {
        context = Stack.valueOf(stack).start(classes::register, "spring.cache.cache-names=" + caches);
    }

    @TearDown
    public void close() throws IOException {
        long proxies = IntStream.range(0, BEANS)
                .filter(i -> AopUtils.isAopProxy(context.getBean(BeanClasses.name(i))))
                .count();
        context.close();
        classes.close();
        if (proxies != MEMOIZED) {
            throw new IllegalStateException(proxies + " beans have a proxy");
        }
    }
}
