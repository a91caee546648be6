package dev.once.core.control;

import dev.once.core.flush.FlushRequest;
import dev.once.core.flush.FlushTarget;
import dev.once.core.flush.TransactionState;
import dev.once.core.key.KeyDigest;
import dev.once.core.key.Keys;
import dev.once.core.label.Label;
import dev.once.core.label.LabelMatcher;
import dev.once.core.run.HitVerifier;
import dev.once.core.spi.RunServices;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.Verifications;
import dev.once.core.structure.EntitySupport;
import dev.once.core.support.Log;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** Decides whether a checked hit that differed was wrong, and if so flushes the result and says so. */
public final class DifferenceReporter implements HitVerifier {

    /** A writer flushes just after its commit, so a hit in between is no fault. */
    private static final long GRACE = TimeUnit.SECONDS.toNanos(1);

    private static final long SYNC_POLL = TimeUnit.MILLISECONDS.toNanos(250);

    /** Past these, a method that is wrong on every call would only fill the heap with the same news. */
    private static final int MAX_PENDING = 1_000;

    private static final int MAX_FAILURES = 100;

    private static final String CAUSES =
            "The usual causes are a write that flushed nothing (set once.database.enabled=true, or check the letter case of its tag), "
                    + "data that another program changes (give the method a ttl, or a shorter one), "
                    + "a tenant or other value that is missing from varyBy, and a caller who changed the result (say copy = true)";

    private final DefaultOnceCache cache;
    private final RunServices services;
    private final EntitySupport entities;
    private final boolean inTests;
    private final AtomicInteger pending = new AtomicInteger();
    private final Queue<String> failures = new ArrayBlockingQueue<>(MAX_FAILURES);

    /** {@code inTests} counts each difference at once, and keeps it for {@link #takeFailures()}. */
    public DifferenceReporter(DefaultOnceCache cache, RunServices services, EntitySupport entities, boolean inTests) {
        this.cache = cache;
        this.services = services;
        this.entities = entities;
        this.inTests = inTests;
    }

    @Override
    public EntitySupport entities() {
        return entities;
    }

    @Override
    public void judge(Suspect suspect) {
        TransactionState transaction = suspect.transaction();
        if (inTests) {
            conclude(suspect, true);
        } else if (pending.incrementAndGet() > MAX_PENDING) {
            concludePending(suspect, false);
        } else if (transaction == null) {
            awaitFlush(suspect);
        } else {
            transaction.atEnd(() -> awaitFlush(suspect));
        }
    }

    private void awaitFlush(Suspect suspect) {
        services.background().schedule(GRACE, () -> awaitSync(suspect, System.nanoTime()));
    }

    /** Another node's flush shows only in a sync that comes after it. */
    private void awaitSync(Suspect suspect, long since) {
        Cluster cluster = cache.cluster();
        Cluster.Status status = cluster == null ? null : cluster.status();
        if (status != null
                && status.inSync()
                && status.syncAge().toNanos() > System.nanoTime() - since
                && !suspect.flushed().getAsBoolean()) {
            services.background().schedule(SYNC_POLL, () -> awaitSync(suspect, since));
        } else {
            concludePending(suspect, status == null || status.inSync());
        }
    }

    private void concludePending(Suspect suspect, boolean knowsAllFlushes) {
        pending.decrementAndGet();
        conclude(suspect, knowsAllFlushes);
    }

    private void conclude(Suspect suspect, boolean knowsAllFlushes) {
        MethodGroup method = suspect.overload().method();
        if (!knowsAllFlushes || suspect.flushed().getAsBoolean()) {
            method.stats().verifications.inconclusive.increment();
            return;
        }
        flush(suspect);
        String path = Log.clean(suspect.path(), 300);
        String message =
                "had cached a wrong result, which is now flushed. A fresh run " + Log.clean(suspect.finding(), 300)
                        + ", and the cached result was " + suspect.age().toMillis() / 1000.0 + " s old. " + CAUSES;
        method.warnings().limited("difference", services.ticker().read(), message);
        if (inTests) {
            failures.offer(method + " " + message);
        }
        method.stats().verifications.differed(new Verifications.Difference(Instant.now(), path, suspect.age()));
    }

    /** Flushes the call for every {@code varyBy} value, and with it all that was made from it. */
    private void flush(Suspect suspect) {
        MemoizedOverload overload = suspect.overload();
        List<Object> keys = List.of(Keys.base(suspect.key()));
        Label label = suspect.store().labelOf(suspect.key());
        FlushTarget target = new FlushTarget(
                label.group(),
                List.of(LabelMatcher.of(label.path())),
                List.of(overload.method()),
                () -> suspect.store()
                        .flushKeys(keys, KeyDigest.of(suspect.key()).isExact()));
        cache.flusher()
                .apply(List.of(new FlushRequest(
                        () -> List.of(target),
                        overload.origin().singleton()
                                ? List.of(ClusterKeyFlushes.ofCall(overload, keys))
                                : List.of())));
    }

    /** The differences since this was last called, each as a message. */
    public List<String> takeFailures() {
        return Stream.generate(failures::poll).takeWhile(Objects::nonNull).toList();
    }
}
