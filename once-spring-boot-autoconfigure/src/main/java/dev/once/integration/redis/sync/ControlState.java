package dev.once.integration.redis.sync;

import dev.once.core.control.DefaultOnceCache;
import dev.once.core.control.MethodCatalog;
import dev.once.core.flush.ClusterCommand;
import dev.once.core.label.LabelMatcher;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.stream.Stream;

/** What this node last read of the control hash and the record. It turns each new reading into local flushes and switches. */
public final class ControlState {

    private final Outbox outbox = new Outbox();
    private volatile ControlSnapshot known = ControlSnapshot.NONE;

    /** The last payload seen of each switch. It outlives an emptied Redis. */
    private final Map<String, String> switches = new HashMap<>();

    public Outbox outbox() {
        return outbox;
    }

    public ControlSnapshot known() {
        return known;
    }

    /** A reading that holds all of this node's flushes so far. Under an earlier one, a value that it flushed would come back. */
    public CompletableFuture<ControlSnapshot> withOwnFlushes() {
        return outbox.confirmed(pending -> !pending.isSwitch()).thenCompose(confirmed -> {
            ControlSnapshot now = known;
            return outbox.isRepeating() || now != known ? withOwnFlushes() : CompletableFuture.completedFuture(now);
        });
    }

    /** A reading that holds those of this node's flushes that may reach these labels. Mostly there are none to wait for. */
    public CompletableFuture<ControlSnapshot> withOwnFlushesOf(List<SharedLabel> labels) {
        ControlSnapshot now = known;
        return outbox.spares(labels) && now == known ? CompletableFuture.completedFuture(now) : withOwnFlushes();
    }

    /**
     * Applies a reading, which was taken after {@code sent} was offered to Redis.
     *
     * @param ownToken that of the entries that came of it, which this node has applied already
     */
    public void apply(
            Map<String, String> state,
            RecordReader read,
            Map<String, Outbox.Pending> sent,
            long ownToken,
            DefaultOnceCache cache) {
        ControlSnapshot before = known;
        Map<String, String> old = before.fields();
        boolean sameEpoch = Objects.equals(old.get(ControlFields.EPOCH), state.get(ControlFields.EPOCH));
        List<RecordEntry> entries = read.entries();
        FlushRecord record = read.isComplete() && before != ControlSnapshot.NONE
                ? before.record()
                : new FlushRecord(Position.lastIn(state).number() - entries.size());
        List<ClusterCommand> exact = addToRecord(entries, state, record, ownToken, cache.catalog());
        List<ClusterCommand> flushes = new ArrayList<>(List.of(ClusterCommand.FLUSH_ALL));
        if (sameEpoch) {
            flushes = wholeFlushes(old, state, sent);
            flushes.addAll(read.isComplete() ? exact : missedFlushes(old, state));
        }
        boolean flushed = !old.isEmpty()
                && (!flushes.isEmpty() || sent.values().stream().anyMatch(pending -> !pending.isSwitch()));
        ControlSnapshot next =
                new ControlSnapshot(state, record, flushed ? Long.valueOf(System.nanoTime()) : before.flushSeen());
        // The reading moves within the flush. So a run that began under the old reading is discarded,
        // and one under the new reading finds no flushed result.
        cache.flusher().applyLocally(flushes, () -> known = next);
        applySwitches(sameEpoch ? old : Map.of(), state, old.isEmpty(), cache);
    }

    /** Takes a sent change out of the outbox. A switch that lost a race stays, to be sent over the version just read. */
    public void confirm(String field, Outbox.Pending pending) {
        if (!pending.isSwitch()
                || pending.restoreOver() != null
                || known.version(field).payload().equals(pending.payload())) {
            outbox.confirm(field, pending);
        }
    }

    /** Notes new entries, and returns the flushes of other nodes among them. */
    private static List<ClusterCommand> addToRecord(
            List<RecordEntry> entries,
            Map<String, String> state,
            FlushRecord record,
            long ownToken,
            MethodCatalog catalog) {
        Map<Long, ClusterCommand> fields = entries.isEmpty() ? Map.of() : ControlFields.exactlyFlushed(state);
        Map<ClusterCommand, Set<LabelMatcher>> flushes = new HashMap<>();
        for (RecordEntry entry : entries) {
            ClusterCommand whole = fields.get(entry.field());
            List<LabelMatcher> labels =
                    whole == null ? List.of(entry.label()) : catalog.interpret(whole, entry.label());
            record.add(entry, whole != null && whole.kind() == ClusterCommand.Kind.TAG, labels);
            if (whole != null && entry.token() != ownToken) {
                flushes.computeIfAbsent(whole, any -> new HashSet<>()).addAll(labels);
            }
        }
        return flushes.entrySet().stream()
                .map(each -> each.getKey().only(each.getValue()))
                .toList();
    }

    private List<ClusterCommand> wholeFlushes(
            Map<String, String> old, Map<String, String> state, Map<String, Outbox.Pending> sent) {
        return flushesSince(old, state, ControlFields::lastWhole, (field, now) -> {
            Outbox.Pending own = sent.get(field);
            long next = ControlFields.Version.of(old.get(field)).number() + 1;
            return own != null && now.equals(new ControlFields.Version(next, own.payload()));
        });
    }

    /** For a node that cannot read all exact flushes since its last sync: the whole of each field that had any. */
    private List<ClusterCommand> missedFlushes(Map<String, String> old, Map<String, String> state) {
        return flushesSince(old, state, ControlFields::lastExact, (field, now) -> false);
    }

    private List<ClusterCommand> flushesSince(
            Map<String, String> old,
            Map<String, String> state,
            BiFunction<Map<String, String>, String, String> generation,
            BiPredicate<String, ControlFields.Version> onlyOwn) {
        List<ClusterCommand> flushes = new ArrayList<>();
        Stream.concat(old.keySet().stream(), state.keySet().stream()).distinct().forEach(field -> {
            if (Objects.equals(old.get(field), state.get(field))) {
                return;
            }
            ControlFields.Version before = ControlFields.Version.of(generation.apply(old, field));
            ControlFields.Version now = ControlFields.Version.of(generation.apply(state, field));
            ClusterCommand change = now.equals(before) ? null : ControlFields.change(field, now);
            if (change == null || change.isSwitch() || onlyOwn.test(field, now)) {
                return;
            }
            flushes.add(change);
            if (now.number() <= before.number()) {
                // Redis went back in time, by a failover or a restore, and may hold values that were flushed.
                outbox.repeatFlush(field);
            }
        });
        return flushes;
    }

    private void applySwitches(
            Map<String, String> old, Map<String, String> state, boolean atStartUp, DefaultOnceCache cache) {
        switches.forEach((field, payload) -> {
            if (!state.containsKey(field)) {
                outbox.restore(field, payload, 0);
            }
        });
        state.forEach((field, value) -> {
            ControlFields.Version version = ControlFields.Version.of(value);
            ClusterCommand change = field.startsWith("switch:") ? ControlFields.change(field, version) : null;
            if (change == null || version.payload().equals(switches.get(field))) {
                return;
            }
            ControlFields.Version before = ControlFields.Version.of(old.get(field));
            if (version.number() < before.number()) {
                outbox.restore(field, before.payload(), version.number());
                return;
            }
            boolean overruled = atStartUp && cache.isConfiguredOff(change.name());
            switches.put(field, version.payload());
            // This node's own switch is newer while it is in the outbox.
            cache.adopt(change, () -> !overruled && !outbox.holdsOwn(field));
        });
    }
}
