package dev.once.integration.security;

import dev.once.core.dependency.Dependencies;
import io.micrometer.context.ThreadLocalAccessor;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.context.ReactiveSecurityContextHolderThreadLocalAccessor;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextImpl;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;

/**
 * Stands in front of the accessor that keeps a reactive chain's user on the thread, from where {@code block()} takes it into
 * a new chain. A run that takes it gets a publisher that reports each subscription. The thread never holds that one.
 */
final class WatchedPublisherAccessor implements ThreadLocalAccessor<Mono<SecurityContext>> {

    /** All instances share one thread-local. */
    private static final ThreadLocalAccessor<Mono<SecurityContext>> ORIGINAL =
            new ReactiveSecurityContextHolderThreadLocalAccessor();

    private static final class Watched extends Mono<SecurityContext> {
        private final @Nullable Mono<SecurityContext> held;
        private final Dependencies run;

        Watched(@Nullable Mono<SecurityContext> held, Dependencies run) {
            this.held = held;
            this.run = run;
        }

        @Override
        public void subscribe(CoreSubscriber<? super SecurityContext> actual) {
            run.read("principal");
            (held != null ? held : Mono.<SecurityContext>empty()).subscribe(actual);
        }
    }

    /** The publisher that this thread holds, if any. */
    static @Nullable Object onThread() {
        return ORIGINAL.getValue();
    }

    /** What a publisher gives without a wait, or {@code null} if it needs one or fails. */
    static @Nullable SecurityContext answerOf(Object publisher) {
        CompletableFuture<?> answer = ((Mono<?>) publisher).toFuture();
        if (answer.cancel(false) || answer.isCompletedExceptionally()) {
            return null;
        }
        return answer.join() instanceof SecurityContext context ? context : new SecurityContextImpl();
    }

    /** Gives a publisher to a thread of Once's own, until the returned action is run. */
    @SuppressWarnings("unchecked")
    static Runnable lend(Object publisher) {
        Mono<SecurityContext> previous = ORIGINAL.getValue();
        set((Mono<SecurityContext>) publisher);
        return () -> set(previous);
    }

    private static void set(@Nullable Mono<SecurityContext> publisher) {
        if (publisher == null) {
            ORIGINAL.setValue();
        } else {
            ORIGINAL.setValue(publisher);
        }
    }

    @Override
    public Object key() {
        return ORIGINAL.key();
    }

    /** To find no user is a read too. But without automatic propagation, an empty publisher could hide a chain's own. */
    @Override
    public @Nullable Mono<SecurityContext> getValue() {
        Mono<SecurityContext> held = ORIGINAL.getValue();
        Dependencies run = Dependencies.current();
        return run == null || (held == null && !Hooks.isAutomaticContextPropagationEnabled())
                ? held
                : new Watched(held, run);
    }

    @Override
    public void setValue(Mono<SecurityContext> value) {
        set(value instanceof Watched watched ? watched.held : value);
    }

    @Override
    public void setValue() {
        ORIGINAL.setValue();
    }
}
