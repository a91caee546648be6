package dev.once.core.run;

import dev.once.core.key.Keys;
import dev.once.core.key.NoKey;
import dev.once.core.label.Label;
import dev.once.core.spi.Call;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.store.Policy;
import dev.once.core.store.TimedEntry;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Replaces an ageing entry. Whatever goes wrong, the entry stays and the next try backs off. */
final class Refresh {

    private Refresh() {}

    /**
     * Starts a run in the background for an entry that is due, unless another caller just did.
     *
     * @return a run that the caller is to own instead, because the body needs the caller's context
     */
    static @Nullable Run start(Lookup callers, TimedEntry entry, @Nullable Run parent, Consumer<Run> body) {
        CachedMethod cachedMethod = callers.cachedMethod();
        boolean onCaller = cachedMethod.varyBy().needsCaller();
        if (callers.home().peek(callers.key()) != entry
                || (onCaller && callers.isIsolated())
                || !entry.startRefresh(Policy.nanos(cachedMethod.policy().maxWait()))) {
            return null;
        }
        if (onCaller) {
            return claim(callers, entry, parent);
        }
        Lookup lookup = callers.inBackground(
                entry, new Guarded(callers.call().detach(), cachedMethod, entry.key(), callers.subscriber()));
        try {
            cachedMethod
                    .services()
                    .background()
                    .refresh(() ->
                            Optional.ofNullable(claim(lookup, entry, null)).ifPresent(body));
        } catch (RejectedExecutionException e) {
            entry.backOff(false);
            cachedMethod
                    .group()
                    .warnings()
                    .once(
                            "rejected",
                            "skipped a refresh because the executor is full or stopped. "
                                    + "Define a larger Executor bean named onceExecutor");
        }
        return null;
    }

    private static @Nullable Run claim(Lookup lookup, TimedEntry entry, @Nullable Run parent) {
        Run claimed = null;
        try {
            if ((!lookup.isBackground() || lookup.stillHolds()) && !(lookup.prepareRun() instanceof NoKey)) {
                Run run = new Run(lookup.home(), lookup, parent);
                claimed = lookup.home().claimRefresh(run, entry) ? run : null;
            }
            return claimed;
        } finally {
            if (claimed == null) {
                entry.backOff(false);
            } else {
                lookup.refresh(entry);
            }
        }
    }

    /** A call that refuses its result if the arguments have changed. The caller has returned by then, and may reuse them. */
    private record Guarded(
            Call call,
            CachedMethod cachedMethod,
            Object stored,
            @Nullable SubscriberContext context) implements Call {
        @Override
        public @Nullable Object proceed() throws Throwable {
            return call.proceed();
        }

        @Override
        public Object key(@Nullable SubscriberContext subscriber) {
            return call.key(subscriber);
        }

        @Override
        public List<Label> tags() {
            return call.tags();
        }

        @Override
        public List<Label> tags(boolean returned, @Nullable Object result) {
            return call.tags(returned, result);
        }

        @Override
        public long keepsFor(@Nullable Object result) {
            if (!stored.equals(Keys.declared(call.key(context)))) {
                throw cachedMethod.exception("had its arguments changed during a refresh", "Pass immutable arguments");
            }
            return call.keepsFor(result);
        }
    }
}
