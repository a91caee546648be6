package example.startup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.autoconfigure.OnceAutoConfiguration;
import dev.once.function.Memo;
import example.support.Apps;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.beans.BeanUtils;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.context.annotation.Scope;
import org.springframework.core.OverridingClassLoader;

class RuntimeHintsTest {

    /** Caffeine names a generated class for its features, in capitals. */
    private static final String GENERATED = "com\\.github\\.benmanes\\.caffeine\\.cache\\.[A-Z]+";

    @Test
    void hintsNameExactlyTheGeneratedCaffeineClassesInUse() throws Exception {
        RuntimeHints hints = new RuntimeHints();
        for (Class<? extends RuntimeHintsRegistrar> registrar : OnceAutoConfiguration.class
                .getAnnotation(ImportRuntimeHints.class)
                .value()) {
            BeanUtils.instantiateClass(registrar).registerHints(hints, null);
        }

        assertThat(hints.reflection()
                        .typeHints()
                        .map(hint -> hint.getType().getName())
                        .filter(name -> name.matches(GENERATED)))
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(loadedByEveryKindOfStore());
    }

    /** Superclasses are among them, since each finds its own fields by name. */
    private static Set<String> loadedByEveryKindOfStore() throws Exception {
        Set<String> loaded = new TreeSet<>();
        ClassLoader original = Thread.currentThread().getContextClassLoader();
        ClassLoader fresh = new OverridingClassLoader(original) {
            @Override
            protected boolean isEligibleForOverriding(String name) {
                if (name.matches(GENERATED)) {
                    loaded.add(name);
                }
                return Stream.of("com.github.benmanes.", "dev.once.", "example.")
                        .anyMatch(name::startsWith);
            }
        };
        Thread.currentThread().setContextClassLoader(fresh);
        try {
            ((Runnable) BeanUtils.instantiateClass(fresh.loadClass(Use.class.getName()))).run();
        } finally {
            Thread.currentThread().setContextClassLoader(original);
        }
        return loaded;
    }

    @Scope("prototype")
    static class Quotes {

        @Once
        public String plain(String sku) {
            return sku;
        }

        @Once(ttl = "1h")
        public String expiring(String sku) {
            return sku;
        }

        @Once(refreshAfter = "1h")
        public String refreshed(String sku) {
            return sku;
        }

        @Once(ttl = "1h", refreshAfter = "1m", staleOnError = "1h", maxSize = 1)
        public String everything(String sku) {
            return sku;
        }

        @Once(ttl = "inherit")
        public String inheriting(String sku) {
            return sku;
        }

        public String function(String sku) {
            return Memo.once(this, () -> sku);
        }
    }

    /** Two instances and two keys, since the first of each needs no map. */
    static class Use implements Runnable {

        @Override
        public void run() {
            try (var context = Apps.start(Map.of(), Quotes.class)) {
                for (Quotes quotes : List.of(context.getBean(Quotes.class), context.getBean(Quotes.class))) {
                    Stream.of("A", "B")
                            .map(quotes::plain)
                            .map(quotes::expiring)
                            .map(quotes::refreshed)
                            .map(quotes::everything)
                            .map(quotes::inheriting)
                            .forEach(quotes::function);
                }
                assertThat(context.getBean(OnceCache.class).flush()).isPositive();
            }
        }
    }
}
