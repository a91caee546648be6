package dev.once.core;

import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import dev.once.core.dependency.Dependencies;
import dev.once.core.key.KeyDigest;
import dev.once.core.key.KeyTypes;
import dev.once.core.key.Keys;
import dev.once.core.label.LabelGroup;
import dev.once.core.label.LabelMatcher;
import dev.once.core.label.LabelPath;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.MethodStats;
import dev.once.core.store.StoresByInstance;
import dev.once.core.support.Digests;
import dev.once.core.support.Failures;
import dev.once.core.support.Log;
import dev.once.core.support.StackFrames;
import dev.once.core.support.Types;
import dev.once.core.support.Warnings;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.LincheckAssertionError;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Validate;
import org.jetbrains.lincheck.datastructures.verifier.EpsilonVerifier;
import org.springframework.beans.BeanUtils;

/** Has Lincheck play races under many thread schedules, the same ones every time, and print one that fails. */
final class ModelChecker {

    /** These take no lock and decide no race. Left out, they cost no schedules. */
    private static final String[] UNWATCHED = Stream.of(
                    LongAdder.class,
                    MethodStats.class,
                    Failures.class,
                    Types.class,
                    Keys.class,
                    KeyDigest.class,
                    KeyTypes.class,
                    Digests.class,
                    Log.class,
                    StackFrames.class,
                    Warnings.class,
                    LabelPath.class,
                    LabelMatcher.class)
            .map(Class::getName)
            .toArray(String[]::new);

    /** Each begins a line that ends with a race's name. */
    static final String HOLDS = "holds: ";

    static final String FAILS = "fails: ";

    private ModelChecker() {}

    /**
     * Takes the number of schedules per race, and then the races' names, or none for all. Prints a line for each, up to
     * the first that fails.
     */
    public static void main(String[] arguments) {
        List<Race> races = arguments.length == 1
                ? List.of(Race.values())
                : Stream.of(arguments).skip(1).map(Race::valueOf).toList();
        ModelCheckingOptions options = new ModelCheckingOptions()
                .iterations(0)
                .invocationsPerIteration(Integer.parseInt(arguments[0]))
                .minimizeFailedScenario(false)
                // The first schedule waits while classes are rewritten, and a busy machine must not look like a
                // deadlock.
                .invocationTimeout$lincheck(Duration.ofMinutes(5).toMillis())
                // The core is not linearizable, as callers share a run. Each race says what must hold instead.
                .verifier(EpsilonVerifier.class)
                // No race adds an overload or a store, and listing them follows identity hashes, which vary. The rest
                // is for operators.
                .addGuarantee(forClasses(MethodGroup.class.getName(), StoresByInstance.class.getName())
                        .methods("overloads", "all", "flushed", "follows", "learned")
                        .ignore())
                .addGuarantee(forClasses(UNWATCHED).allMethods().ignore())
                // Each of these methods holds one lock throughout and takes no other.
                .addGuarantee(forClasses(LabelGroup.class.getName())
                        .methods("add", "remove", "beginFlush", "reachedBy", "endFlush")
                        .treatAsAtomic())
                .addGuarantee(forClasses(Dependencies.class.getName())
                        .methods("read", "tag", "follow", "use", "expiresIn", "restrict", "inputs", "usage")
                        .treatAsAtomic())
                .addGuarantee(
                        forClasses(Rig.class.getName()).methods("preparedFor").ignore());
        options.addCustomScenario(
                new ExecutionScenario(List.of(), List.of(List.of(actor("rehearse"))), List.of(), null));
        List<ExecutionScenario> scenarios =
                races.stream().map(ModelChecker::scenario).toList();
        scenarios.forEach(options::addCustomScenario);
        try {
            options.check(Stage.class);
            races.forEach(race -> System.out.println(HOLDS + race));
        } catch (LincheckAssertionError error) {
            int failed = scenarios.indexOf(error.getFailure$lincheck().getScenario());
            if (failed < 0) {
                throw error;
            }
            // Lincheck takes the scenarios in order.
            races.subList(0, failed).forEach(race -> System.out.println(HOLDS + race));
            System.out.println(FAILS + races.get(failed) + System.lineSeparator() + error.getMessage());
        }
    }

    private static ExecutionScenario scenario(Race race) {
        return new ExecutionScenario(
                List.of(actor("prepare", race.name())),
                IntStream.range(0, race.threads())
                        .mapToObj(thread -> List.of(actor("play", thread)))
                        .toList(),
                List.of(),
                null);
    }

    private static Actor actor(String method, Object... arguments) {
        return new Actor(BeanUtils.findMethodWithMinimalParameters(Stage.class, method), List.of(arguments));
    }

    /** Lincheck makes one for each schedule. */
    public static class Stage {

        private static boolean rehearsed;

        private Race race;
        private Rig rig;
        private int[] seen;

        /** Lincheck rewrites a class when it sees an instance made. Without this it would find nothing to interleave. */
        public void rehearse() {
            if (!rehearsed) {
                rehearsed = true;
                for (Race each : Race.values()) {
                    each.prepare();
                }
            }
        }

        public void prepare(String name) {
            race = Race.valueOf(name);
            rig = Rig.preparedFor(race);
            seen = new int[race.threads()];
        }

        public int play(int thread) {
            seen[thread] = race.play(rig, thread);
            return seen[thread];
        }

        @Validate
        public void verify() {
            if (race == null) {
                return;
            }
            for (int answer : seen) {
                if (answer == 0) {
                    throw new IllegalStateException("A thread threw in " + race);
                }
            }
            if (!race.holds(rig, seen)) {
                throw new IllegalStateException("It does not hold that " + race);
            }
        }
    }
}
