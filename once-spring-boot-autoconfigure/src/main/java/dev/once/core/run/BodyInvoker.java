package dev.once.core.run;

import dev.once.core.spi.RunTracer;
import org.jspecify.annotations.Nullable;

/** Calls the body of a run, and knows whose body is on this thread's stack. */
final class BodyInvoker {

    private static final ThreadLocal<@Nullable Run> CURRENT = new ThreadLocal<>();

    private BodyInvoker() {}

    /** The run whose body is on this thread's stack. */
    static @Nullable Run current() {
        return CURRENT.get();
    }

    /** Runs a body as this thread's current run. */
    static @Nullable Object proceed(Run run) throws Throwable {
        Run outer = CURRENT.get();
        CURRENT.set(run);
        try {
            // An untraced body gets no further frame under it, so that it can recurse deep.
            return RunTracer.Span.NONE.equals(run.span())
                    ? run.lookup().call().proceed()
                    : run.span().proceed(run.lookup().call());
        } finally {
            CURRENT.set(outer);
        }
    }

    /** Whether the body on this stack did not make this call: a fork-join thread that waits inside a body runs other tasks of its pool meanwhile. */
    static boolean isBorrowedStack() {
        return StackWalker.getInstance()
                        .walk(frames -> frames.map(frame -> frame.getClassName() + "." + frame.getMethodName())
                                .filter(name -> name.equals(BodyInvoker.class.getName() + ".proceed")
                                        || name.equals("java.util.concurrent.ForkJoinTask.doExec"))
                                .findFirst()
                                .filter(name -> name.endsWith("doExec"))
                                .isPresent())
                && CURRENT.get() != null;
    }
}
