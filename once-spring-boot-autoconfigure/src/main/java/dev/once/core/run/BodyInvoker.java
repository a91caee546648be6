package dev.once.core.run;

import dev.once.core.dependency.CallerValues;
import dev.once.core.spi.RunTracer;
import dev.once.core.support.Log;
import org.jspecify.annotations.Nullable;

/** Calls the body of a run, and knows whose body is on this thread's stack. */
final class BodyInvoker {

    private static final ThreadLocal<@Nullable Run> CURRENT = new ThreadLocal<>();

    private BodyInvoker() {}

    /** The run whose body is on this thread's stack. */
    static @Nullable Run current() {
        return CURRENT.get();
    }

    /** Calls a body as this thread's current run. */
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

    /** Starts the span, and notes what the body uses on this thread until the returned action is run. */
    static Runnable begin(Run run) {
        Lookup lookup = run.lookup();
        CachedMethod method = lookup.cachedMethod();
        if (Log.isDebugEnabled()) {
            MissLog.explain(lookup);
        }
        if (!RunTracer.CallTrace.NONE.equals(lookup.trace())) {
            run.setSpan(lookup.trace().startRun());
        }
        if (!method.families().isEmpty()) {
            run.dependencies().tag(lookup.call().tags());
        }
        return run.dependencies()
                .collect(
                        CallerValues.watchable(
                                method.services().varyByResolvers().get()),
                        method.services().persistenceContexts());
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
