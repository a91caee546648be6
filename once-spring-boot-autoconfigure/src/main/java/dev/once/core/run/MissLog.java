package dev.once.core.run;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.once.core.dependency.Dependencies;
import dev.once.core.key.NoKey;
import dev.once.core.label.FlushClock;
import dev.once.core.label.Label;
import dev.once.core.label.ResultInputs;
import dev.once.core.label.Tables;
import dev.once.core.store.Entry;
import dev.once.core.store.MethodStats;
import dev.once.core.store.Policy;
import dev.once.core.store.ResultStore;
import dev.once.core.support.Log;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * Tells at DEBUG why a body runs. A store keeps no trace of what has left it, so while DEBUG is on, and only then, this
 * remembers how recent runs ended. It holds no argument and no result, and changes nothing that a call depends on.
 */
final class MissLog {
    /** A call, by digests alone. */
    private record CallId(int store, Label label, int key) {
        static CallId of(ResultStore home, Object key) {
            return new CallId(System.identityHashCode(home), home.labelOf(key), key.hashCode());
        }
    }

    private enum Ending {
        STORED,
        NOT_STORED,
        FAILED
    }

    /** {@code began} is on the flush clock, and the other two are on the method's ticker. */
    private record LastRun(Ending ending, ResultInputs inputs, long began, long ended, long lifetime) {}

    /** A class of its own, so that it is made only when DEBUG is on. */
    private static final class History {
        static final Cache<CallId, LastRun> RUNS = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumSize(50_000)
                .build();
    }

    private MissLog() {}

    /** Logs why the body of this call is about to run. */
    static void explain(Lookup lookup) {
        Log.debug(() -> lookup.cachedMethod().group()
                + (lookup.refreshed() != null
                        ? " refreshes a result that is older than refreshAfter"
                        : " missed: " + reason(lookup)));
    }

    /** Notes how a run ended, once its result has been stored or refused. */
    static void remember(Lookup lookup, Dependencies used, Outcome outcome) {
        long began = used.began();
        if (outcome.kind() == Outcome.Kind.STREAMING) {
            return;
        }
        used.whenSettled(() -> {
            Object renewed = lookup.cachedMethod().varyBy().renew(lookup.key(), lookup.caller());
            Object key = renewed instanceof NoKey ? lookup.key() : renewed;
            Entry entry = lookup.home().peek(key);
            long now = lookup.cachedMethod().now();
            Ending otherwise = outcome.failure() != null ? Ending.FAILED : Ending.NOT_STORED;
            History.RUNS.put(
                    CallId.of(lookup.home(), key),
                    entry != null
                            ? new LastRun(Ending.STORED, entry.inputs(), began, now, entry.remaining())
                            : new LastRun(otherwise, used.inputs(), began, now, Policy.NEVER));
        });
    }

    private static String reason(Lookup lookup) {
        Entry entry = lookup.home().peek(lookup.key());
        if (entry != null && entry.isExpired()) {
            return "its result has expired";
        }
        if (entry != null && lookup.isIsolated()) {
            return "its own transaction has flushed its result";
        }
        if (lookup.cachedMethod().varyBy().usesRequest()) {
            return "it uses something of its request, so each request runs it";
        }
        CallId id = CallId.of(lookup.home(), lookup.key());
        LastRun last = History.RUNS.getIfPresent(id);
        if (last == null) {
            return "no earlier result is known for " + describeKey(lookup.cachedMethod());
        }
        return last.ending() == Ending.FAILED ? "its last run failed" : fateOf(last, id.label(), lookup.cachedMethod());
    }

    private static String describeKey(CachedMethod cachedMethod) {
        return "these arguments"
                + cachedMethod.varyBy().resolvers().stream()
                        .map(source -> " and this " + source.name())
                        .collect(Collectors.joining())
                + (cachedMethod.scope() == null
                        ? ""
                        : " in this " + cachedMethod.policy().scope().name().toLowerCase(Locale.ROOT));
    }

    private static String fateOf(LastRun last, Label own, CachedMethod cachedMethod) {
        if (isFlushed(own, last)) {
            return "its result was flushed";
        }
        for (Label source : last.inputs().labels()) {
            String table = Tables.of(source.group());
            if (table != null && isFlushed(source, last)) {
                return "its result was flushed by a write to the table " + Log.clean(table, 200);
            }
            if (isFlushed(source, last)) {
                return source.group().isFamily()
                        ? "its result was flushed with a tag " + source.group().name() + "*"
                        : "its result was made from one of " + source.group().name() + " that was flushed";
            }
        }
        if (last.ending() == Ending.NOT_STORED) {
            return "its last result was not stored for other callers: see unless, its transaction, or an earlier warning";
        }
        return cachedMethod.now() - last.ended() >= last.lifetime()
                ? "its result has expired"
                : "its result was evicted to keep within "
                        + bounds(cachedMethod.group().stats());
    }

    private static String bounds(MethodStats stats) {
        if (stats.evictedForMemory.sum() == 0) {
            return "maxSize";
        }
        return stats.evicted.sum() == 0 ? "once.max-memory" : "maxSize or once.max-memory";
    }

    private static boolean isFlushed(Label label, LastRun last) {
        return label.group().flushedAt(label.path(), last.began()) != FlushClock.NEVER;
    }
}
