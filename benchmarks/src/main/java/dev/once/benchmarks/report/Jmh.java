package dev.once.benchmarks.report;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** Runs one class of benchmarks in forked JVMs. JMH's own output goes to {@code benchmarks/target/<class>.log}. */
record Jmh(boolean quick) {

    /** The results of one class, by method and then the values of its parameters, as in {@code "flush ENTRIES 10"}. */
    record Results(Map<String, RunResult> byName) {

        Figure time(String name) {
            Result<?> result = get(name).getPrimaryResult();
            return new Figure(
                    result.getScore(),
                    result.getScoreError(),
                    result.getScoreUnit().replace("/op", "").replace("us", "µs"));
        }

        Figure allocation(String name) {
            // The profiler's own few objects show as a small fraction of a byte.
            return Figure.bytes(Math.rint(
                    Objects.requireNonNull(get(name).getSecondaryResults().get("gc.alloc.rate.norm"))
                            .getScore()));
        }

        private RunResult get(String name) {
            return Objects.requireNonNull(byName.get(name), name);
        }
    }

    /** For single calls. */
    Results calls(Class<?> type) throws RunnerException {
        return run(
                type,
                average(TimeUnit.NANOSECONDS)
                        .forks(quick ? 1 : 2)
                        .warmupIterations(10)
                        .measurementIterations(quick ? 4 : 6)
                        .addProfiler(GCProfiler.class));
    }

    /** For operations on a whole application, where only the order of growth matters. */
    Results operations(Class<?> type) throws RunnerException {
        return run(
                type,
                average(TimeUnit.MICROSECONDS)
                        .forks(1)
                        .warmupIterations(quick ? 2 : 4)
                        .measurementIterations(quick ? 3 : 5));
    }

    /** For what happens once in a JVM. */
    Results cold(Class<?> type) throws RunnerException {
        return run(
                type,
                new OptionsBuilder()
                        .mode(Mode.SingleShotTime)
                        .timeUnit(TimeUnit.MILLISECONDS)
                        .forks(quick ? 3 : 8)
                        .warmupIterations(0)
                        .measurementIterations(1));
    }

    private static ChainedOptionsBuilder average(TimeUnit unit) {
        TimeValue iteration = TimeValue.milliseconds(500);
        return new OptionsBuilder()
                .mode(Mode.AverageTime)
                .timeUnit(unit)
                .warmupTime(iteration)
                .measurementTime(iteration);
    }

    private static Results run(Class<?> type, ChainedOptionsBuilder options) throws RunnerException {
        options.include("^" + Pattern.quote(type.getName() + "."))
                .jvmArgs("-Xms1g", "-Xmx1g", "-XX:+UseG1GC")
                .shouldFailOnError(true)
                .output("benchmarks/target/" + type.getSimpleName() + ".log");
        return new Results(
                new Runner(options.build()).run().stream().collect(Collectors.toMap(Jmh::name, result -> result)));
    }

    private static String name(RunResult result) {
        var trial = result.getParams();
        String method = trial.getBenchmark().substring(trial.getBenchmark().lastIndexOf('.') + 1);
        return Stream.concat(Stream.of(method), trial.getParamsKeys().stream().map(trial::getParam))
                .collect(Collectors.joining(" "));
    }
}
