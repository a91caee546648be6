package dev.once.cluster;

import dev.once.core.flush.ClusterCommand;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** This node's changes that Redis has not confirmed. It holds one per field, so an outage cannot make it grow. */
final class Outbox {

    /**
     * One change on its way.
     *
     * @param restoreOver if it restores a switch that Redis lost, the only version number that it may replace
     */
    record Pending(
            String payload, boolean isSwitch, @Nullable Long restoreOver, CompletableFuture<Boolean> confirmed) {}

    private final Map<String, Pending> byField = new LinkedHashMap<>();
    private final Set<String> sent = new HashSet<>();

    synchronized void add(ClusterCommand change) {
        String field = ControlFields.of(change);
        String position = change.kind() == ClusterCommand.Kind.ENABLE ? ":on" : ":off";
        Pending old = byField.get(field);
        // One that was sent may be confirmed without this change, so it cannot speak for both.
        CompletableFuture<Boolean> confirmed =
                old == null || sent.remove(field) ? new CompletableFuture<>() : old.confirmed();
        byField.put(
                field,
                new Pending(
                        UUID.randomUUID() + (change.isSwitch() ? position : ""), change.isSwitch(), null, confirmed));
    }

    /** Sends a flush that Redis lost again, unless a later one of that field is on its way. */
    synchronized void repeatFlush(String field) {
        byField.putIfAbsent(field, new Pending(UUID.randomUUID().toString(), false, null, new CompletableFuture<>()));
    }

    synchronized void restore(String field, String payload, long over) {
        byField.putIfAbsent(field, new Pending(payload, true, over, new CompletableFuture<>()));
    }

    /** What the next sync sends. */
    synchronized Map<String, Pending> take() {
        sent.addAll(byField.keySet());
        return new LinkedHashMap<>(byField);
    }

    void confirm(String field, Pending pending) {
        synchronized (this) {
            if (byField.remove(field, pending)) {
                sent.remove(field);
            }
        }
        pending.confirmed().complete(true);
    }

    synchronized boolean holdsOwn(String field) {
        Pending pending = byField.get(field);
        return pending != null && pending.restoreOver() == null;
    }

    synchronized int size() {
        return byField.size();
    }

    /** Completes when the changes that are here now for these fields are confirmed. */
    synchronized CompletableFuture<Void> confirmed(Predicate<String> fields) {
        return CompletableFuture.allOf(byField.entrySet().stream()
                .filter(each -> fields.test(each.getKey()))
                .map(each -> each.getValue().confirmed())
                .toArray(CompletableFuture[]::new));
    }
}
