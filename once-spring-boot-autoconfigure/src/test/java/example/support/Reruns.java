package example.support;

import java.util.List;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tells which memoized calls of a {@link Body} a write has flushed. */
public final class Reruns {

    private Reruns() {}

    /** The positions of the calls that run again after a write. */
    public static List<Integer> flushed(Runnable write, IntSupplier... calls) {
        int[] before = Stream.of(calls).mapToInt(IntSupplier::getAsInt).toArray();
        write.run();
        return IntStream.range(0, calls.length)
                .filter(i -> calls[i].getAsInt() != before[i])
                .boxed()
                .toList();
    }
}
