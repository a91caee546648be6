package dev.once.spring.key;

import dev.once.core.result.ResultRule;
import dev.once.core.support.Warnings;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.Writer;
import java.lang.reflect.Method;
import java.nio.channels.WritableByteChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ui.ConcurrentModel;
import org.springframework.ui.Model;
import org.springframework.ui.ModelMap;
import org.springframework.validation.Errors;

/** The parameters of a method that may take an object which exists to be written to. A hit would leave it empty. */
final class OutputArguments {

    private static final List<Class<?>> ALWAYS_PRESENT = List.of(
            OutputStream.class,
            Writer.class,
            Appendable.class,
            WritableByteChannel.class,
            Model.class,
            ModelMap.class,
            ConcurrentModel.class,
            Errors.class);

    private record Candidate(int index, Class<?> type) {}

    private final Candidate[] candidates;
    private final Warnings warnings;

    private OutputArguments(Candidate[] candidates, Warnings warnings) {
        this.candidates = candidates;
        this.warnings = warnings;
    }

    /** Those of a method, or {@code null} if it has none. */
    static @Nullable OutputArguments of(Method method, List<ResultRule> rules, Warnings warnings) {
        List<Class<?>> outputs = Stream.concat(
                        ALWAYS_PRESENT.stream(), rules.stream().flatMap(rule -> rule.outputTypes().stream()))
                .toList();
        List<Candidate> candidates = new ArrayList<>();
        Class<?>[] parameters = method.getParameterTypes();
        for (int i = 0; i < parameters.length; i++) {
            Class<?> declared = parameters[i];
            for (Class<?> output : outputs) {
                // A handler may declare its model as a Map. Object and Serializable are the types of ids.
                if (output.isAssignableFrom(declared)
                        || (declared.isAssignableFrom(output)
                                && declared != Object.class
                                && declared != Serializable.class)) {
                    candidates.add(new Candidate(i, output));
                }
            }
        }
        return candidates.isEmpty() ? null : new OutputArguments(candidates.toArray(Candidate[]::new), warnings);
    }

    /** Whether a call has such an argument. The first that does draws a warning. */
    boolean areIn(@Nullable Object[] arguments) {
        for (Candidate candidate : candidates) {
            if (candidate.type().isInstance(arguments[candidate.index()])) {
                warnings.once(
                        "output",
                        "is not memoized when an argument is a "
                                + candidate.type().getName()
                                + ", which a hit would not write to. Put @Once on a method that returns the data");
                return true;
            }
        }
        return false;
    }
}
