package dev.once.benchmarks.report;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** Runs a class of benchmarks in a forked JVM. JMH's output for the last goes to {@code benchmarks/target}. */
record Jmh(boolean quick) {
    /** How long each work is measured before the next has its turn, and how often they all come round. */
    record Rounds(int millis, int toWarmUp, int measured) {}

    /** How many JVMs give a sample of each figure. */
    int forks() {
        return quick ? 1 : 4;
    }

    /** The nanoseconds per operation of each work, for a benchmark whose iterations take its {@code works} in turn. */
    Map<String, Double> inTurn(
            Class<?> type, String side, List<String> works, Rounds rounds, Map<String, String> parameters)
            throws RunnerException {
        TimeValue iteration = TimeValue.milliseconds(rounds.millis());
        ChainedOptionsBuilder options = new OptionsBuilder()
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.NANOSECONDS)
                .param("works", String.join(" ", works))
                .warmupTime(iteration)
                .warmupIterations(rounds.toWarmUp() * works.size())
                .measurementTime(iteration)
                .measurementIterations(rounds.measured() * works.size());
        parameters.forEach(options::param);
        List<Double> scores = run(type, side, options).getAggregatedResult().getIterationResults().stream()
                .map(result -> result.getPrimaryResult().getScore())
                .toList();
        return IntStream.range(0, scores.size())
                .boxed()
                .collect(Collectors.groupingBy(
                        i -> works.get(i % works.size()), Collectors.averagingDouble(scores::get)));
    }

    /** The milliseconds of what happens once in a JVM. */
    double cold(Class<?> type, String stack) throws RunnerException {
        return run(
                        type,
                        stack,
                        new OptionsBuilder()
                                .mode(Mode.SingleShotTime)
                                .timeUnit(TimeUnit.MILLISECONDS)
                                .param("stack", stack)
                                .warmupIterations(0)
                                .measurementIterations(1))
                .getPrimaryResult()
                .getScore();
    }

    /** One work's time in each fork. */
    static Figure time(List<Map<String, Double>> forks, String work) {
        return new Figure(
                forks.stream()
                        .map(fork -> Objects.requireNonNull(fork.get(work), work))
                        .toList(),
                "ns");
    }

    private static RunResult run(Class<?> type, String side, ChainedOptionsBuilder options) throws RunnerException {
        options.include("^" + Pattern.quote(type.getName() + "."))
                .forks(1)
                .jvmArgs("-Xms1g", "-Xmx1g", "-XX:+UseG1GC", "-XX:+AlwaysPreTouch")
                .shouldFailOnError(true)
                .output("benchmarks/target/" + type.getSimpleName() + "-" + side + ".log");
        return new Runner(options.build()).runSingle();
    }
}
