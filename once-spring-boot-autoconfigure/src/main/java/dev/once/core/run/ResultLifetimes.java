package dev.once.core.run;

import dev.once.core.dependency.Dependencies;
import dev.once.core.dependency.Usage;
import dev.once.core.label.FlushClock;
import dev.once.core.label.Tables;
import dev.once.core.spi.ReplicaLag;
import dev.once.core.store.Lifetime;
import dev.once.core.store.Policy;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** Decides how long a result lasts: from its ttl, its {@code expires}, jitter, the results that it used, and a replica's lag. */
final class ResultLifetimes {

    private ResultLifetimes() {}

    /** What a result's own settings give it, or {@code null} if they refuse it. This reads its expressions, and draws its jitter. */
    static @Nullable Lifetime ofResult(Lookup lookup, @Nullable Object result) {
        CachedMethod method = lookup.cachedMethod();
        long expires = lookup.call().keepsFor(result);
        if (expires <= 0) {
            return null;
        }
        Lifetime lifetime = method.overload().lifetime().endingAfter(expires);
        double jitter = method.policy().earlyEnd().jitter();
        return jitter > 0 ? lifetime.shortenedBy(ThreadLocalRandom.current().nextDouble(jitter)) : lifetime;
    }

    /** For a value from Redis, whose age already says when it expires. Its {@code expires} is not known, so it may be that moment. */
    static Lifetime ofFetched(CachedMethod method) {
        Lifetime lifetime = method.overload().lifetime();
        return method.policy().earlyEnd().expires().isEmpty() ? lifetime : lifetime.endingAfter(lifetime.alive());
    }

    /** The lifetime to store a result with, or {@code null} if nothing is left of it. */
    static @Nullable Lifetime toStore(Lookup lookup, Usage used, long began, long born) {
        CachedMethod method = lookup.cachedMethod();
        warnOfOutliving(method, used);
        Lifetime lifetime = used.own();
        if (lifetime == null || (method.policy().inheritsTtl() && (used.usedRefused() || used.remaining() <= 0))) {
            return null;
        }
        if (method.policy().inheritsTtl()) {
            long age = Math.max(0, method.now() - born);
            lifetime = lifetime.expiringAfter(age + used.remaining()).endingAfter(age + used.usable());
        }
        ReplicaLag lag = method.services().replicaLag();
        if (lag != null) {
            lifetime = lifetime.endingAfter(limit(lag, lookup, used, began, born));
        }
        return lifetime.alive() > 0 ? lifetime : null;
    }

    private static long limit(ReplicaLag lag, Lookup lookup, Usage used, long began, long born) {
        return lag.limit(
                began,
                lookup.snapshotSince(),
                born,
                since -> lookup.flushedAt(since, used.inputs()) != FlushClock.NEVER);
    }

    /** Tells an outer run when the result of a run that it used is due for a refresh or expires, and when it is of no use at all. */
    static void passUp(Dependencies outer, Lookup lookup, long began, Usage used) {
        CachedMethod method = lookup.cachedMethod();
        boolean inherits = method.policy().inheritsTtl();
        if (used.own() == null || (inherits && used.usedRefused())) {
            outer.usedRefused();
        }
        Lifetime own = Objects.requireNonNullElse(used.own(), method.overload().lifetime());
        outer.expiresIn(own.fresh(), own.end());
        if (inherits) {
            outer.expiresIn(used.remaining(), used.usable());
        }
        ReplicaLag lag = method.services().replicaLag();
        if (lag != null) {
            outer.expiresIn(Policy.NEVER, limit(lag, lookup, used, began, method.now()));
        }
    }

    /**
     * The same for a call that was not cached. Its {@code expires} is not read, so its result may have ended already. Nor are its
     * key and tags, so the lag of any flush of the method or of their families counts.
     */
    static void passUpBypass(Dependencies outer, CachedMethod method) {
        outer.expiresIn(method.overload().lifetime().fresh(), Policy.NEVER);
        ReplicaLag lag = method.services().replicaLag();
        if (lag != null) {
            long now = method.now();
            LongPredicate flushed = since -> method.group().labels().hasFlushSince(since)
                    || method.families().stream().anyMatch(tags -> tags.group().hasFlushSince(since));
            outer.expiresIn(Policy.NEVER, lag.limit(now, FlushClock.NEVER, now, flushed));
        }
        if (!method.policy().earlyEnd().expires().isEmpty()) {
            outer.usedRefused();
        }
    }

    /** An async body may run its SQL on a thread that Once does not see, and then no write would ever end its result. */
    static void warnOfUnseenStatements(CachedMethod method, Dependencies run) {
        if (method.services().followsDatabase()
                && method.policy().isEndless()
                && run.follows()
                && method.policy().ignoreTables().isEmpty()) {
            run.whenSettled(() -> {
                if (run.usage().own() != null && !Tables.areAmong(run.inputs().labels())) {
                    method.group()
                            .warnings()
                            .once(
                                    "unseen statements",
                                    "is async, and Once saw none of its SQL, so no write will flush its result. If it reads the database on another thread or through R2DBC, give it a ttl, or tags and ignoreTables = \"*\". If it reads no table, say ttl = \"never\"");
                }
            });
        }
    }

    private static void warnOfOutliving(CachedMethod method, Usage used) {
        if (used.remaining() < Policy.NEVER
                && method.policy().ttlMode() == Policy.TtlMode.UNSET
                && method.policy().earlyEnd().expires().isEmpty()
                && method.scope() == null
                && used.follows()) {
            method.group()
                    .warnings()
                    .once(
                            "outlives",
                            "has no ttl, so its result outlives one with a ttl that it was made from. Say ttl = \"inherit\" to expire with it, or ttl = \"never\" to keep it");
        }
    }
}
