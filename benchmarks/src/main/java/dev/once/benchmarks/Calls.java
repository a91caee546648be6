package dev.once.benchmarks;

import dev.once.Once;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetails;

/**
 * Single calls in one application. Each iteration takes the next kind of work, so the JIT compiles for all of them
 * together, as it does in an application. An iteration fails unless its calls took the path that it claims to measure.
 */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
public class Calls {
    private static final int OTHER_METHODS = 20;

    /** More than a store holds, so that each later miss evicts. */
    private static final int WARMING_CALLS = 12_000;

    @Param("ONCE")
    public String stack;

    /** Names of {@link Work}, with spaces between them. */
    @Param("ONE")
    public String works;

    /** The file name of the jar that Once must come from, or empty for any. */
    @Param("")
    public String jar;

    /** The port on loopback that hands out turns, or 0 to run alone. */
    @Param("0")
    public int turns;

    private final Map<Work, LongFunction<@Nullable Object>> calls = new EnumMap<>(Work.class);
    private BeanClasses others;
    private ConfigurableApplicationContext context;
    private int iteration;
    private Work work;
    private LongFunction<@Nullable Object> call;
    private @Nullable Writer writer;
    private @Nullable Turn turn;
    private long next;
    private long first;
    private long runsBefore;

    @Setup
    public void start() throws IOException, URISyntaxException {
        checkJar();
        Stack side = Stack.valueOf(stack);
        boolean once = side == Stack.ONCE;
        others = new BeanClasses(OTHER_METHODS, OTHER_METHODS, once ? Once.class : Cacheable.class);
        context = side.start(
                beans -> {
                    others.register(beans);
                    beans.registerBean(IdleTransactionManager.class);
                    Class<?> quotes = once ? OnceQuotes.class : CacheableQuotes.class;
                    beans.registerBean("quotes", quotes);
                    Class<?> more = once ? Baskets.class : CacheableQuotes.Caches.class;
                    beans.registerBean(more);
                },
                // One method learns its varyBy on purpose, and would warn of that.
                "logging.level.dev.once=error",
                // Boot gives meters only to caches that are named at start-up.
                "spring.cache.cache-names=" + CacheableQuotes.PLAIN_CACHES + "," + BeanClasses.names(OTHER_METHODS));
        signIn();
        Stream.of(Work.values()).filter(each -> each.runsOn(side)).forEach(each -> calls.put(each, each.on(context)));
        List<Object> beans = IntStream.range(0, OTHER_METHODS)
                .mapToObj(i -> context.getBean(BeanClasses.name(i)))
                .toList();
        for (; next < WARMING_CALLS; next++) {
            beans.forEach(bean -> BeanClasses.call(bean, Work.sku(next)));
            calls.values().forEach(each -> Objects.requireNonNull(each.apply(next)));
        }
        turn = turns == 0 ? null : new Turn(turns);
    }

    private void checkJar() throws URISyntaxException {
        Path loaded = Path.of(
                Once.class.getProtectionDomain().getCodeSource().getLocation().toURI());
        if (!jar.isEmpty() && !loaded.getFileName().toString().equals(jar)) {
            throw new IllegalStateException("Once came from " + loaded + ", not from " + jar);
        }
    }

    private static void signIn() {
        UserDetails ann =
                User.withUsername("ann").password("").roles("USER", "BUYER").build();
        SecurityContextHolder.getContext()
                .setAuthentication(UsernamePasswordAuthenticationToken.authenticated(ann, null, ann.getAuthorities()));
    }

    @Setup(Level.Iteration)
    public void nextWork() throws IOException {
        if (turn != null) {
            turn.await();
        }
        List<String> names = List.of(works.split(" "));
        work = Work.valueOf(names.get(iteration++ % names.size()));
        call = Objects.requireNonNull(calls.get(work));
        writer = work.meanwhile(context);
        first = next;
        runsBefore = runs();
    }

    @Benchmark
    public @Nullable Object call() {
        return call.apply(next++);
    }

    @TearDown(Level.Iteration)
    public void checkPath() throws IOException {
        if (writer != null) {
            writer.close();
        }
        if (work == Work.EDIT) {
            // A hit, unless the flushes took more than their keys.
            context.getBean(Quotes.class).edited(Work.sku(next));
        }
        long runs = runs() - runsBefore;
        if (runs != (work.misses() ? next - first : 0)) {
            throw new IllegalStateException(work + " ran the body " + runs + " times in " + (next - first) + " calls");
        }
        if (turn != null) {
            turn.end();
        }
    }

    private long runs() {
        return context.getBean(Quotes.class).runs();
    }

    @TearDown
    public void close() throws IOException {
        if (turn != null) {
            // Stopping is work too, and must not fall into the other side's last turn.
            turn.await();
            turn.close();
        }
        String meter = Stack.valueOf(stack) == Stack.ONCE ? "once.gets" : "cache.gets";
        double counted = context.getBean(MeterRegistry.class).find(meter).functionCounters().stream()
                .mapToDouble(FunctionCounter::count)
                .sum();
        context.close();
        others.close();
        if (counted == 0) {
            throw new IllegalStateException("The meter " + meter + " saw no call");
        }
    }
}
