package dev.once.core.run;

import dev.once.OnceScope;
import dev.once.core.dependency.Dependencies;
import dev.once.core.dependency.Restriction;
import dev.once.core.dependency.Usage;
import dev.once.core.flush.TransactionState;
import dev.once.core.flush.TransactionUse;
import dev.once.core.key.NoKey;
import dev.once.core.label.Label;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.store.Entry;
import dev.once.core.store.MethodStats;
import dev.once.core.store.ResultStore;
import dev.once.core.support.BypassReason;
import dev.once.core.support.Log;
import org.jspecify.annotations.Nullable;

/** Passes what a memoized call was made from up to the run whose body made the call. */
final class NestedCalls {

    /** Stands for what an async call that is still under way may yet read. */
    private static final String UNFINISHED = "an unfinished call";

    private NestedCalls() {}

    /** A call that a store answered. */
    static void hit(@Nullable Dependencies outer, Lookup lookup, Outcome outcome) {
        Entry entry = outcome.entry();
        if (outer == null || entry == null) {
            return;
        }
        called(outer, lookup.cachedMethod(), lookup.home().labelOf(entry.key()));
        outer.use(entry.inputs());
        outer.expiresIn(entry.freshFor(), entry.usableFor());
        TransactionState transaction = lookup.transaction();
        ResultStore own = lookup.privateStoreOf(entry);
        if (transaction != null && own != null) {
            outer.use(TransactionUse.of(transaction, own.isUnshareable()));
        } else if (lookup.cachedMethod().policy().scope() == OnceScope.TRANSACTION) {
            ranIn(transaction, outer, lookup.cachedMethod());
        }
    }

    /** A call that a run answered, its own or another's. The outer run does not settle before that one has. */
    static void ran(@Nullable Dependencies outer, Lookup lookup, Run run, Outcome outcome) {
        if (outer == null || !outer.open()) {
            return;
        }
        hit(outer, lookup, outcome);
        if (outcome.kind() == Outcome.Kind.STORED && outcome.entry() == null) {
            // A value from Redis that got no entry here, so nothing says how old it is.
            outer.usedRefused();
        }
        if (run.cachedMethod().kind() == CachedMethod.Kind.VOID) {
            passUp(outer, run);
            outer.close();
            return;
        }
        run.dependencies().whenSettled(() -> {
            passUp(outer, run);
            outer.close();
        });
    }

    /** A call that left a run before its end, perhaps with some of its elements. */
    static void left(@Nullable Dependencies outer, Run run) {
        if (outer != null) {
            if (run.dependencies().awaitsCall()) {
                outer.readUnknown(UNFINISHED);
            }
            passUp(outer, run);
            run.cachedMethod().families().forEach(outer::follow);
        }
    }

    private static void passUp(Dependencies outer, Run run) {
        Usage inner = run.dependencies().usage();

        called(outer, run.cachedMethod(), run.lookup().home().labelOf(run.key()));
        outer.use(inner.inputs());
        inner.transactions().forEach(outer::use);
        inner.restrictions().stream().filter(Restriction::passesUp).forEach(outer::restrict);
        ResultLifetimes.passUp(outer, run.lookup(), run.timer().claimed(), inner);
    }

    /** Counts a call that is not memoized. Its body runs as a part of the outer one, and no expression is read for it. */
    static void bypassed(
            @Nullable Dependencies outer,
            CachedMethod cachedMethod,
            Object key,
            @Nullable SubscriberContext subscriber) {
        boolean enabled = cachedMethod.group().isEnabled();
        BypassReason off =
                cachedMethod.group().methodSwitch().isOn() ? BypassReason.OUT_OF_SYNC : BypassReason.DISABLED;
        BypassReason otherwise = enabled ? BypassReason.OUTSIDE_SCOPE : off;
        NoKey cause = key instanceof NoKey none && enabled ? none : NoKey.because(otherwise);
        cachedMethod.group().stats().bypassed(cause.reason());
        Log.debug(() -> cachedMethod.group() + " is not memoized for this call: "
                + cause.reason().text());
        String fix = cause.reason().fix();
        if (fix != null && cachedMethod.group().stats().countUnaskedBypass()) {
            cachedMethod
                    .group()
                    .warnings()
                    .once(
                            "only bypasses",
                            "has cached nothing, because its first " + MethodStats.ALWAYS + " calls were all bypassed ("
                                    + cause.reason().text() + "). " + fix);
        }
        unmemoized(outer, cachedMethod, subscriber);
        if (outer != null && key instanceof NoKey none && none.unknown() != null) {
            outer.readUnknown(none.unknown());
        }
    }

    static void unmemoized(
            @Nullable Dependencies outer, CachedMethod cachedMethod, @Nullable SubscriberContext subscriber) {
        if (outer != null) {
            called(outer, cachedMethod, Label.anyOf(cachedMethod.group().labels()));
            cachedMethod.families().forEach(outer::follow);
            ResultLifetimes.passUpBypass(outer, cachedMethod);
            ranIn(cachedMethod.services().transaction(subscriber), outer, cachedMethod);
        }
    }

    private static void called(Dependencies outer, CachedMethod cachedMethod, Label label) {
        outer.follow(label);
        cachedMethod.varyBy().resolvers().forEach(source -> outer.inherit(source.name(), cachedMethod.group()));
        if (cachedMethod.policy().scope() == OnceScope.REQUEST) {
            outer.inherit(NoKey.REQUEST, cachedMethod.group());
        }
    }

    private static void ranIn(@Nullable TransactionState transaction, Dependencies outer, CachedMethod cachedMethod) {
        TransactionUse use = Audience.readThrough(transaction, cachedMethod);
        if (use != null) {
            outer.use(use);
        }
    }
}
