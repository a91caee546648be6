package example.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceScope;
import dev.once.autoconfigure.OnceMetricsAutoConfiguration;
import dev.once.function.Memo;
import dev.once.integration.monitoring.OnceMetrics;
import example.support.Apps;
import example.support.Database;
import example.support.Gc;
import example.support.OnceExecutor;
import example.support.OnceTicker;
import example.support.Task;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.lang.ref.Reference;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Scope;
import org.springframework.transaction.support.TransactionTemplate;

/** A budget of about 1 MB, which the heap in use always exceeds. */
@ExtendWith(OutputCaptureExtension.class)
class BudgetTest {

    private static final int LARGE = 50_000;
    private static final AtomicInteger LIMITS = new AtomicInteger(1_000_000);

    /** Equal limits share a budget, so each test has a limit of its own. */
    private final int limit = LIMITS.incrementAndGet();

    private final MeterRegistry registry = new SimpleMeterRegistry();
    private final ApplicationContextRunner runner = Apps.with(Reports.class, OnceTicker.class, OnceExecutor.class)
            .withConfiguration(AutoConfigurations.of(OnceMetricsAutoConfiguration.class))
            .withPropertyValues("once.max-memory=" + limit + "B");

    static class Reports {
        private volatile int nextSize = LARGE;

        public void setNextSize(int size) {
            nextSize = size;
        }

        @Once
        public byte[] report(int id) {
            return new byte[nextSize];
        }

        @Once
        public String title(int id) {
            return "Report " + id;
        }

        @Once(maxSize = 4)
        public byte[] few(int id) {
            return new byte[LARGE];
        }

        @Once(ttl = "1m")
        public byte[] brief(int id) {
            return new byte[LARGE];
        }

        @Once(refreshAfter = "1m")
        public byte[] refreshed() {
            return new byte[nextSize];
        }

        @Once
        public int lengthOf(String text) {
            return text.length();
        }

        @Once
        public Object open(int id) {
            return id == 0 ? new Archive(new byte[2_000_000]) : new byte[LARGE];
        }

        @Once(scope = OnceScope.TRANSACTION)
        public byte[] perTransaction() {
            return new byte[2_000_000];
        }
    }

    record Archive(byte[] content) implements AutoCloseable {
        @Override
        public void close() {}
    }

    @Scope("prototype")
    static class Draft {
        @Once
        public byte[] render() {
            return new byte[LARGE];
        }
    }

    private Reports bound(ApplicationContext context) {
        context.getBean(OnceMetrics.class).bindTo(registry);
        return context.getBean(Reports.class);
    }

    private double gauge(String name, String method) {
        return registry.get(name).tag("method", method).gauge().value();
    }

    private double memory() {
        return registry.get("once.memory").tag("bean", "reports").gauges().stream()
                .mapToDouble(Gauge::value)
                .sum();
    }

    private double evictions(String method, String cause) {
        return registry.get("once.evictions")
                .tags("method", method, "cause", cause)
                .functionCounter()
                .count();
    }

    @Test
    void resultsStayWithinTheBudget() {
        runner.run(context -> {
            Reports reports = bound(context);
            for (int id = 0; id < 200; id++) {
                reports.report(id);
                assertThat(memory()).isLessThanOrEqualTo(limit);
            }

            assertThat(memory()).isGreaterThan(0.8 * limit);
            assertThat(evictions("report", "memory")).isEqualTo(200 - gauge("once.size", "report"));
            assertThat(evictions("report", "size")).isZero();
            assertThat(registry.get("once.memory.max").gauge().value()).isEqualTo(limit);
        });
    }

    @Test
    void methodWithSmallResultsKeepsThem() {
        runner.run(context -> {
            Reports reports = bound(context);
            IntStream.range(0, 1_000).forEach(reports::title);
            IntStream.range(0, 200).forEach(reports::report);

            assertThat(gauge("once.size", "title")).isEqualTo(1_000);
        });
    }

    @Test
    void methodThatHoldsMostMakesWayForAnother() {
        runner.run(context -> {
            Reports reports = bound(context);
            IntStream.range(0, 200).forEach(reports::report);
            IntStream.range(0, 2_000).forEach(reports::title);

            assertThat(gauge("once.size", "title")).isEqualTo(2_000);
            assertThat(memory()).isLessThanOrEqualTo(limit);
        });
    }

    @Test
    void resultInUseOutlastsThoseAskedForOnce() {
        runner.run(context -> {
            Reports reports = bound(context);
            IntStream.range(0, 50).forEach(reports::report);
            long missesBefore =
                    Apps.figures(context, "reports", "report").misses.sum();
            for (int id = 100; id < 400; id++) {
                reports.report(-1);
                reports.report(id);
            }

            assertThat(Apps.figures(context, "reports", "report").misses.sum() - missesBefore)
                    .isBetween(301L, 305L);
        });
    }

    @Test
    void oneHugeResultAmongSmallOnesCounts() {
        runner.run(context -> {
            Reports reports = bound(context);
            for (int id = 0; id < 100; id++) {
                reports.setNextSize(id == 57 ? 500_000 : 10);
                reports.report(id);
            }

            assertThat(memory()).isBetween(500_000.0, 530_000.0);
        });
    }

    @Test
    void argumentsCount() {
        runner.run(context -> {
            Reports reports = bound(context);
            IntStream.range(0, 100).forEach(id -> reports.lengthOf(id + "x".repeat(LARGE)));

            assertThat(gauge("once.size", "lengthOf")).isBetween(15.0, 20.0);
        });
    }

    @Test
    void evictionDrawsOneWarning(CapturedOutput output) {
        runner.run(context -> {
            IntStream.range(0, 200).forEach(bound(context)::report);

            assertThat(output)
                    .containsOnlyOnce("reports.report is losing results")
                    .contains("once.max-memory (976KB)");
        });
    }

    @Test
    void resultLargerThanTheBudgetIsReturnedAndNotStored(CapturedOutput output) {
        runner.run(context -> {
            Reports reports = bound(context);
            byte[] other = reports.report(0);
            reports.setNextSize(2_000_000);

            assertThat(reports.report(1)).hasSize(2_000_000).isNotSameAs(reports.report(1));
            assertThat(reports.report(0)).isSameAs(other);
            assertThat(output).containsOnlyOnce("reports.report returned a result of about 1953KB");
        });
    }

    @Test
    void refreshThatIsTooLargeEndsTheOldResult() {
        runner.run(context -> {
            Reports reports = bound(context);
            reports.refreshed();
            reports.setNextSize(2_000_000);
            context.getBean(OnceTicker.class).advance("2m");
            reports.refreshed();
            context.getBean(OnceExecutor.class).drain();

            assertThat(reports.refreshed().length).isEqualTo(2_000_000);
        });
    }

    @Test
    void resourceIsNeverEvicted() {
        runner.run(context -> {
            Reports reports = bound(context);
            Object archive = reports.open(0);
            IntStream.range(1, 200).forEach(reports::open);

            assertThat(memory()).isLessThanOrEqualTo(limit);
            assertThat(reports.open(0)).isSameAs(archive);
        });
    }

    @Test
    void resultsThatLeaveNoLongerCount() {
        runner.run(context -> {
            Reports reports = bound(context);
            IntStream.range(0, 50).forEach(reports::few);
            IntStream.range(0, 5).forEach(reports::brief);
            assertThat(memory()).isBetween(9.0 * LARGE, 9.1 * LARGE);

            context.getBean(OnceTicker.class).advance("2m");
            assertThat(memory()).isBetween(4.0 * LARGE, 4.1 * LARGE);
            context.getBean(OnceCache.class).flush();
            assertThat(memory()).isZero();
        });
    }

    @Test
    void expiredResultsGoBeforeLivingOnes() {
        runner.run(context -> {
            Reports reports = bound(context);
            IntStream.range(0, 8).forEach(reports::brief);
            context.getBean(OnceTicker.class).advance("2m");
            IntStream.range(0, 18).forEach(reports::report);

            assertThat(evictions("report", "memory")).isZero();
        });
    }

    @Test
    void instancesShareTheBudget() {
        runner.withUserConfiguration(Draft.class).run(context -> {
            bound(context);
            List<Draft> drafts = IntStream.range(0, 100)
                    .mapToObj(i -> context.getBean(Draft.class))
                    .toList();
            drafts.forEach(Draft::render);

            assertThat(gauge("once.memory", "render")).isBetween(0.8 * limit, 1.0 * limit);
            assertThat(drafts).hasSize(100);
        });
    }

    @Test
    void collectedInstancesLeaveTheirRoomToOthers() {
        runner.withUserConfiguration(Draft.class).run(context -> {
            Reports reports = bound(context);
            IntStream.range(0, 15).forEach(i -> context.getBean(Draft.class).render());
            Gc.until(() -> gauge("once.memory", "render") == 0);
            IntStream.range(0, 18).forEach(reports::report);

            assertThat(evictions("report", "memory")).isZero();
        });
    }

    @Test
    void resultsOfATransactionCountBeforeAndAfterItsCommit() {
        runner.withUserConfiguration(Database.class).run(context -> {
            Reports reports = bound(context);
            double before = context.getBean(TransactionTemplate.class).execute(status -> {
                IntStream.range(0, 100).forEach(reports::report);
                assertThat(gauge("once.size", "report")).isZero();
                return memory();
            });

            assertThat(before).isBetween(0.8 * limit, 1.0 * limit).isEqualTo(memory());
            assertThat(gauge("once.size", "report")).isBetween(16.0, 20.0);
        });
    }

    @Test
    void scopeTransactionIsOutsideTheBudget() {
        runner.withUserConfiguration(Database.class).run(context -> {
            Reports reports = bound(context);
            context.getBean(TransactionTemplate.class)
                    .executeWithoutResult(
                            status -> assertThat(reports.perTransaction()).isSameAs(reports.perTransaction()));
        });
    }

    @Test
    void contextsWithTheSameLimitShareOneBudget() {
        runner.run(first -> runner.run(second -> {
            IntStream.range(0, 100).forEach(first.getBean(Reports.class)::report);
            IntStream.range(0, 100).forEach(bound(second)::report);

            assertThat(memory()).isBetween(0.4 * limit, 0.6 * limit);
        }));
    }

    @Test
    void functionsShareTheBudgetOfTheContext() {
        runner.run(context -> {
            Reports reports = bound(context);
            Object owner = new Object();
            IntStream.range(0, 100).forEach(id -> Memo.once(owner, () -> new byte[LARGE + id]));
            IntStream.range(0, 100).forEach(reports::report);

            assertThat(memory()).isBetween(0.4 * limit, 0.6 * limit);
            Reference.reachabilityFence(owner);
        });
    }

    @Test
    void callersOfManyMethodsEvictWithoutADeadlock() {
        runner.withUserConfiguration(Database.class).run(context -> {
            Reports reports = bound(context);
            TransactionTemplate transactions = context.getBean(TransactionTemplate.class);
            List<Runnable> works = List.of(
                    () -> IntStream.range(0, 3_000).forEach(reports::report),
                    () -> IntStream.range(0, 3_000).forEach(reports::brief),
                    () -> IntStream.range(0, 300)
                            .forEach(i -> context.getBean(OnceCache.class).flush()),
                    () -> IntStream.range(0, 100)
                            .forEach(i -> transactions.executeWithoutResult(status ->
                                    IntStream.range(30 * i, 30 * i + 30).forEach(reports::report))));
            for (Task<Object> task :
                    works.stream().map(Executors::callable).map(Task::start).toList()) {
                task.get();
            }

            double entries = gauge("once.size", "report") + gauge("once.size", "brief");
            assertThat(memory()).isBetween(entries * LARGE, Math.min(entries * (LARGE + 200), limit));
        });
    }

    @Test
    void neverEvictsNothing() {
        runner.withPropertyValues("once.max-memory=never").run(context -> {
            IntStream.range(0, 100).forEach(bound(context)::report);

            assertThat(memory()).isGreaterThan(100.0 * LARGE);
            assertThat(registry.get("once.memory.max").gauge().value()).isInfinite();
        });
    }

    static class Views {
        private final byte[] shared = new byte[10_000_000];

        @Once
        public List<Object> view(int id) {
            return List.of(id, shared);
        }
    }

    @Test
    void nothingIsEvictedWhileTheHeapInUseIsWithinTheBudget() {
        long heap = Runtime.getRuntime().maxMemory();
        runner.withPropertyValues("once.max-memory=100%")
                .withUserConfiguration(Views.class)
                .run(context -> {
                    bound(context);
                    IntStream.range(0, (int) (heap / 10_000_000) + 10).forEach(context.getBean(Views.class)::view);

                    assertThat(gauge("once.memory", "view")).isGreaterThan(heap);
                    assertThat(evictions("view", "memory")).isZero();
                });
    }
}
