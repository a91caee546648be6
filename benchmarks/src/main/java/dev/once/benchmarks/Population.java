package dev.once.benchmarks;

import dev.once.Once;
import dev.once.OnceCache;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.context.ConfigurableApplicationContext;

/** An application that is large in one dimension, with one entry for each unit of it. */
final class Population implements AutoCloseable {

    private final List<Runnable> calls = new ArrayList<>();
    private final BeanClasses classes;
    private final ConfigurableApplicationContext context;

    Population(Dimension dimension, int factor) throws IOException {
        int size = dimension.base() * factor;
        int generated = dimension == Dimension.METHODS ? size : 0;
        classes = new BeanClasses(generated, generated, Once.class);
        context = Stack.ONCE.start(
                beans -> {
                    classes.register(beans);
                    beans.registerBean(
                            OnceQuotes.class, definition -> definition.setScope(BeanDefinition.SCOPE_PROTOTYPE));
                },
                "once.defaults.max-size=1000000");
        Quotes first = context.getBean(Quotes.class);
        for (int i = 0; i < size; i++) {
            String sku = "SKU-" + i;
            if (dimension == Dimension.METHODS) {
                Object bean = context.getBean(BeanClasses.name(i));
                calls.add(() -> BeanClasses.call(bean, sku));
            } else {
                Quotes quotes = dimension == Dimension.INSTANCES ? context.getBean(Quotes.class) : first;
                calls.add(() -> quotes.one(sku));
            }
        }
    }

    void fill() {
        calls.forEach(Runnable::run);
    }

    long flush() {
        long flushed = context.getBean(OnceCache.class).flush();
        if (flushed != calls.size()) {
            throw new IllegalStateException("Flushed " + flushed + " of " + calls.size() + " entries");
        }
        return flushed;
    }

    String scrape() {
        return context.getBean(PrometheusMeterRegistry.class).scrape();
    }

    @Override
    public void close() throws IOException {
        context.close();
        classes.close();
    }
}
