package dev.once.cluster;

import dev.once.core.control.DefaultOnceCache;
import dev.once.core.flush.ClusterCommand;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** What this node last read of the control hash. It turns each new reading into local flushes and switches. */
final class ControlState {

    private final Outbox outbox;
    private volatile Map<String, String> known = Map.of();

    /** The last payload seen of each switch. It outlives an emptied Redis. */
    private final Map<String, String> switches = new HashMap<>();

    ControlState(Outbox outbox) {
        this.outbox = outbox;
    }

    ControlFields.Version version(String field) {
        return ControlFields.Version.of(known.get(field));
    }

    /** The values of these fields, read at one moment. */
    List<String> stamp(List<String> fields) {
        Map<String, String> now = known;
        return fields.stream().map(field -> now.getOrDefault(field, "")).toList();
    }

    /** Applies a reading, which was taken after {@code sent} was offered to Redis. */
    void apply(Map<String, String> state, Map<String, Outbox.Pending> sent, DefaultOnceCache cache) {
        Map<String, String> old = known;
        boolean sameEpoch = Objects.equals(old.get(ControlFields.EPOCH), state.get(ControlFields.EPOCH));
        List<ClusterCommand> flushes = sameEpoch ? flushesSince(old, state, sent) : List.of(ClusterCommand.FLUSH_ALL);
        // The stamp moves within the flush: a run under the old one is discarded, and none under the new one reads old
        // values.
        cache.flusher().applyLocally(flushes, () -> known = state);
        applySwitches(sameEpoch ? old : Map.of(), state, old.isEmpty(), cache);
    }

    /** Takes a sent change out of the outbox. A switch that lost a race stays, to be sent over the version just read. */
    void confirm(String field, Outbox.Pending pending) {
        if (!pending.isSwitch()
                || pending.restoreOver() != null
                || version(field).payload().equals(pending.payload())) {
            outbox.confirm(field, pending);
        }
    }

    private List<ClusterCommand> flushesSince(
            Map<String, String> old, Map<String, String> state, Map<String, Outbox.Pending> sent) {
        List<ClusterCommand> flushes = new ArrayList<>();
        Stream.concat(old.keySet().stream(), state.keySet().stream()).distinct().forEach(field -> {
            ControlFields.Version before = ControlFields.Version.of(old.get(field));
            ControlFields.Version now = ControlFields.Version.of(state.get(field));
            ClusterCommand change = now.equals(before) ? null : ControlFields.change(field, now);
            Outbox.Pending own = sent.get(field);
            boolean onlyOwn = own != null && now.equals(new ControlFields.Version(before.number() + 1, own.payload()));
            if (change == null || change.isSwitch() || onlyOwn) {
                return;
            }
            flushes.add(change);
            if (now.number() <= before.number()) {
                // Redis went back in time, by a failover or a restore, and may hold values that were flushed.
                outbox.add(change);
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
