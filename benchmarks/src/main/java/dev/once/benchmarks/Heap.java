package dev.once.benchmarks;

import dev.once.OnceCache;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.openjdk.jol.info.GraphStats;
import org.springframework.aop.support.NameMatchMethodPointcutAdvisor;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;

/** Bytes of heap, as the growth of all that JOL can reach from a running application. */
public final class Heap {

    private static final int ENTRIES = 10_000;
    private static final int INSTANCES = 2_000;

    private Heap() {}

    /** Per entry of a full store, without key and value. */
    public static double perEntry(boolean expiring) {
        try (ConfigurableApplicationContext context = Stack.ONCE.start(OnceQuotes.class)) {
            Quotes quotes = context.getBean(Quotes.class);
            Consumer<String> call = expiring ? quotes::timed : quotes::one;
            List<String> keys =
                    IntStream.range(0, ENTRIES).mapToObj(i -> "SKU-" + i).toList();
            call.accept(keys.get(0));
            long before = size(context, keys);
            keys.forEach(call);
            if (context.getBean(OnceCache.class).count() != ENTRIES) {
                throw new IllegalStateException("The store is not full");
            }
            return (size(context, keys) - before) / (ENTRIES - 1.0);
        }
    }

    /** Per prototype instance that was called once and holds that result, with its Spring proxy. */
    public static double perInstance() {
        return perPrototype(OnceQuotes.class, context -> {});
    }

    /** As {@link #perInstance()}, for a bean whose proxy does nothing. */
    public static double perEmptyProxy() {
        return perPrototype(
                Quotes.class,
                context -> context.registerBean(
                        NameMatchMethodPointcutAdvisor.class,
                        () -> {
                            var advisor = new NameMatchMethodPointcutAdvisor(EmptyProxy.ADVICE);
                            advisor.setMappedName("one");
                            return advisor;
                        },
                        definition -> definition.setRole(BeanDefinition.ROLE_INFRASTRUCTURE)));
    }

    private static double perPrototype(Class<? extends Quotes> type, Consumer<GenericApplicationContext> more) {
        try (ConfigurableApplicationContext context = Stack.ONCE.start(more.andThen(beans ->
                beans.registerBean(type, definition -> definition.setScope(BeanDefinition.SCOPE_PROTOTYPE))))) {
            Quotes[] instances = new Quotes[INSTANCES];
            Supplier<Quotes> called = () -> {
                Quotes quotes = context.getBean(type);
                quotes.one("SKU-0");
                return quotes;
            };
            Quotes first = called.get();
            long before = size(context, first, instances);
            Arrays.setAll(instances, i -> called.get());
            return (size(context, first, instances) - before) / (double) INSTANCES;
        }
    }

    /** What a population adds to an application that has none. */
    public static double of(Dimension dimension, int factor) {
        return total(dimension, factor) - total(dimension, 0);
    }

    private static double total(Dimension dimension, int factor) {
        try (Population population = new Population(dimension, factor)) {
            population.fill();
            return (double) size(population);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static long size(Object... roots) {
        // JOL follows weak references too, so what only they reach must go first.
        System.gc();
        return GraphStats.parseInstance(roots).totalSize();
    }
}
