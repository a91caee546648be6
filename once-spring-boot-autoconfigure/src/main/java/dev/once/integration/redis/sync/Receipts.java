package dev.once.integration.redis.sync;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds this node's flushes that Redis confirmed and then lost. A generation cannot show that, since other flushes may
 * have moved it on. So each batch has a number, which Redis keeps as the node's receipt and loses together with the
 * batch. Only the sync uses this.
 */
public final class Receipts {

    /** For each field that this node has flushed, the last batch that held it. */
    private final Map<String, Long> batches = new HashMap<>();

    private long issued;
    private long expected;

    /** The receipt that Redis holds if it has lost nothing; 0 before the first flush. */
    public long expected() {
        return expected;
    }

    /** The receipt to leave with these changes. */
    public long issue(Map<String, Outbox.Pending> changes) {
        return changes.values().stream().allMatch(Outbox.Pending::isSwitch) ? expected : ++issued;
    }

    public void confirmed(Map<String, Outbox.Pending> changes, long receipt) {
        expected = receipt;
        changes.forEach((field, pending) -> {
            if (!pending.isSwitch()) {
                batches.put(field, receipt);
            }
        });
    }

    /** Goes back to the receipt that Redis has, and returns the fields that were flushed after it. */
    public List<String> rewind(long found) {
        expected = found;
        return batches.keySet().stream()
                .filter(field -> batches.getOrDefault(field, 0L) > found)
                .toList();
    }
}
