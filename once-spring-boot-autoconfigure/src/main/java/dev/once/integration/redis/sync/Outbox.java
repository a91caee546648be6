package dev.once.integration.redis.sync;

import dev.once.core.flush.ClusterCommand;
import dev.once.core.label.LabelMatcher;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * This node's changes that Redis has not confirmed. It holds at most two per field, and a limited number of labels, so an outage
 * cannot make it grow. Past that limit a flush takes its whole field.
 */
public final class Outbox {

    /** Lua passes fewer than 8,000 arguments to a command. */
    static final int MAX_LABELS = 4_000;

    /**
     * One change on its way.
     *
     * @param restoreOver if it restores a switch that Redis lost, the only version number that it may replace
     * @param labels what a flush is limited to; empty if it takes the whole field
     * @param isRepeat whether it makes up for a flush that Redis lost
     */
    public record Pending(
            String payload,
            boolean isSwitch,
            @Nullable Long restoreOver,
            Set<LabelMatcher> labels,
            boolean isRepeat,
            CompletableFuture<Boolean> confirmed) {}

    private final Map<String, Pending> waiting = new LinkedHashMap<>();

    /** Redis may confirm these at any moment, so they take in no later change. */
    private final Map<String, Pending> sent = new LinkedHashMap<>();

    public synchronized void add(ClusterCommand change) {
        String position = change.kind() == ClusterCommand.Kind.ENABLE ? ":on" : ":off";
        queue(
                ControlFields.of(change),
                new Pending(
                        UUID.randomUUID() + (change.isSwitch() ? position : ""),
                        change.isSwitch(),
                        null,
                        new HashSet<>(change.labels()),
                        false,
                        new CompletableFuture<>()));
    }

    /** Sends a flush that Redis lost again. Its labels are no longer known, so it takes the whole field. */
    public synchronized void repeatFlush(String field) {
        queue(
                field,
                new Pending(
                        UUID.randomUUID().toString(), false, null, new HashSet<>(), true, new CompletableFuture<>()));
    }

    synchronized void restore(String field, String payload, long over) {
        if (!sent.containsKey(field)) {
            waiting.putIfAbsent(
                    field, new Pending(payload, true, over, new HashSet<>(), false, new CompletableFuture<>()));
        }
    }

    private void queue(String field, Pending change) {
        waiting.merge(field, change, Outbox::merge);
        widen(waiting);
    }

    /** Widens the flushes with the most labels until the rest fit. */
    private static void widen(Map<String, Pending> changes) {
        while (changes.values().stream().mapToInt(each -> each.labels().size()).sum() > MAX_LABELS) {
            String field = Collections.max(
                            changes.entrySet(),
                            Comparator.comparingInt(
                                    each -> each.getValue().labels().size()))
                    .getKey();
            // A new payload, since Redis passes over one that it has seen.
            changes.computeIfPresent(
                    field,
                    (any, old) -> new Pending(
                            UUID.randomUUID().toString(),
                            false,
                            null,
                            new HashSet<>(),
                            old.isRepeat(),
                            old.confirmed()));
        }
    }

    private static Pending merge(Pending earlier, Pending later) {
        Set<LabelMatcher> labels =
                earlier.labels().isEmpty() || later.labels().isEmpty() ? new HashSet<>() : earlier.labels();
        if (!labels.isEmpty()) {
            labels.addAll(later.labels());
        }
        return new Pending(
                later.payload(),
                later.isSwitch(),
                later.restoreOver(),
                labels,
                earlier.isRepeat() || later.isRepeat(),
                earlier.confirmed());
    }

    /** What the next sync sends, with what an earlier one left unconfirmed. */
    public synchronized Map<String, Pending> take() {
        waiting.forEach((field, later) -> {
            CompletableFuture<Boolean> both =
                    sent.merge(field, later, Outbox::merge).confirmed();
            // Only if somebody waits. Otherwise a long outage would add a callback at every attempt.
            if (both != later.confirmed() && later.confirmed().getNumberOfDependents() > 0) {
                both.thenAccept(later.confirmed()::complete);
            }
        });
        waiting.clear();
        widen(sent);
        return new LinkedHashMap<>(sent);
    }

    void confirm(String field, Pending pending) {
        synchronized (this) {
            sent.remove(field);
        }
        pending.confirmed().complete(true);
    }

    synchronized boolean holdsOwn(String field) {
        return Stream.of(sent.get(field), waiting.get(field))
                .anyMatch(pending -> pending != null && pending.restoreOver() == null);
    }

    /** Whether Redis still lacks a flush that it had once. */
    synchronized boolean isRepeating() {
        return all().anyMatch(Pending::isRepeat);
    }

    /** Whether it is certain that none of these flushes reaches any of the labels. */
    synchronized boolean spares(List<SharedLabel> carried) {
        for (Map<String, Pending> changes : List.of(sent, waiting)) {
            for (Pending pending : changes.values()) {
                for (SharedLabel label : carried) {
                    if (!pending.isSwitch() && (pending.labels().isEmpty() || !label.isSparedBy(pending.labels()))) {
                        return false;
                    }
                }
            }
        }
        return true;
    }

    /** The number of fields that have a change. */
    public synchronized int size() {
        return (int) Stream.concat(sent.keySet().stream(), waiting.keySet().stream())
                .distinct()
                .count();
    }

    /** Completes when those of the changes that are here now are confirmed. */
    public synchronized CompletableFuture<Void> confirmed(Predicate<Pending> wanted) {
        return CompletableFuture.allOf(
                all().filter(wanted).map(Pending::confirmed).toArray(CompletableFuture[]::new));
    }

    private Stream<Pending> all() {
        return Stream.concat(sent.values().stream(), waiting.values().stream());
    }
}
