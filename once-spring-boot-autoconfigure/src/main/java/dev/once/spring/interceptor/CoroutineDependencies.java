package dev.once.spring.interceptor;

import dev.once.core.dependency.Dependencies;
import dev.once.core.spi.VaryByResolver;
import java.util.List;
import kotlin.coroutines.AbstractCoroutineContextElement;
import kotlin.coroutines.Continuation;
import kotlin.coroutines.CoroutineContext;
import kotlinx.coroutines.ThreadContextElement;
import org.jspecify.annotations.Nullable;

/** Lets a run see what its coroutine uses, on each thread that the coroutine resumes on. */
final class CoroutineDependencies extends AbstractCoroutineContextElement implements ThreadContextElement<Runnable> {

    private static final CoroutineContext.Key<CoroutineDependencies> KEY = new CoroutineContext.Key<>() {};

    private final Dependencies run;
    private final List<VaryByResolver> sources;

    /** Spring starts the body's coroutine in the context of the continuation. */
    private record InContext(Continuation<Object> caller, CoroutineContext context) implements Continuation<Object> {
        @Override
        public CoroutineContext getContext() {
            return context;
        }

        @Override
        public void resumeWith(Object result) {
            caller.resumeWith(result);
        }
    }

    private CoroutineDependencies(Dependencies run, List<VaryByResolver> sources) {
        super(KEY);
        this.run = run;
        this.sources = sources;
    }

    /** Makes the coroutine that a suspending function starts with these arguments a part of a run. */
    @SuppressWarnings("unchecked")
    static void attach(@Nullable Object[] arguments, Dependencies run, List<VaryByResolver> sources) {
        if (arguments[arguments.length - 1] instanceof Continuation<?> caller) {
            arguments[arguments.length - 1] = new InContext(
                    (Continuation<Object>) caller, caller.getContext().plus(new CoroutineDependencies(run, sources)));
        }
    }

    @Override
    public Runnable updateThreadContext(CoroutineContext context) {
        return run.resume(sources);
    }

    @Override
    public void restoreThreadContext(CoroutineContext context, Runnable stop) {
        stop.run();
    }
}
