package example.slow.plumbing;

import java.util.function.IntFunction;

/** Stands for a user's own infrastructure, which {@code once.slow.ignored-packages} hides. */
public final class Relay {

    private Relay() {}

    public static String call(IntFunction<String> target, int argument) {
        return target.apply(argument);
    }
}
