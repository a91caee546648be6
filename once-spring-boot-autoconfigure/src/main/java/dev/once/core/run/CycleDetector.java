package dev.once.core.run;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds runs that wait for themselves. A run waits for the runs that it starts, which know it as their parent, and for
 * those that it joins, which list it as a joiner.
 */
final class CycleDetector {

    private static final Object JOINERS = new Object();

    private CycleDetector() {}

    /**
     * Notes that {@code waiter} waits for {@code target}, or throws if the target already waits for it.
     *
     * @return {@code false} if the caller only borrows the waiting run's stack. That is no cycle, but it must not block.
     */
    static boolean beginWait(@Nullable Run waiter, Run target) {
        if (waiter == null) {
            return true;
        }
        List<Run> cycle;
        synchronized (JOINERS) {
            cycle = path(target, waiter);
            if (cycle.isEmpty()) {
                if (target.joiners == null) {
                    target.joiners = new HashMap<>(2);
                }
                target.joiners.merge(waiter, 1, Integer::sum);
                return true;
            }
        }
        if (BodyInvoker.isBorrowedStack()) {
            return false;
        }
        String names = Stream.concat(cycle.stream(), Stream.of(target))
                .map(run -> run.cachedMethod().group().toString())
                .collect(Collectors.joining(" -> "));
        throw target.cachedMethod()
                .exception(
                        "waits for its own result: " + names,
                        "Break the cycle, or remove memoization from one of these");
    }

    static void endWait(@Nullable Run waiter, Run target) {
        if (waiter != null) {
            synchronized (JOINERS) {
                if (target.joiners != null) {
                    target.joiners.computeIfPresent(waiter, (run, times) -> times == 1 ? null : times - 1);
                }
            }
        }
    }

    /** The runs through which {@code from} waits for {@code to}, both included; empty if it does not. */
    private static List<Run> path(Run from, Run to) {
        Map<Run, Run> awaited = new HashMap<>(Map.of(to, to));
        Deque<Run> open = new ArrayDeque<>(List.of(to));
        while (!open.isEmpty()) {
            Run run = open.remove();
            if (run.hasEnded()) {
                continue;
            }
            if (run == from) {
                List<Run> path = new ArrayList<>();
                for (Run step = from; step != to; step = Objects.requireNonNull(awaited.get(step))) {
                    path.add(step);
                }
                path.add(to);
                return path;
            }
            Stream.concat(
                            Stream.ofNullable(run.parent()),
                            Stream.ofNullable(run.joiners).flatMap(joiners -> joiners.keySet().stream()))
                    .forEach(waiter -> {
                        if (awaited.putIfAbsent(waiter, run) == null) {
                            open.add(waiter);
                        }
                    });
        }
        return List.of();
    }
}
