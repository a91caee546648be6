package dev.once.core.run;

import dev.once.core.key.NoKey;
import dev.once.core.result.EntityResults;
import dev.once.core.store.Entry;
import dev.once.core.store.ResultStore;
import dev.once.core.store.TimedEntry;
import dev.once.core.support.BypassReason;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One try at answering a call, which never waits. Blocking and async callers differ only in what they do with it. */
sealed interface RunOrJoin {

    /** The call has its answer. */
    record Answered(Outcome outcome) implements RunOrJoin {}

    /** The caller is to run the body. */
    record Owned(Run run) implements RunOrJoin {}

    /** The caller is to wait for another's run. */
    record Joined(Run run) implements RunOrJoin {}

    /** The call is a hit, and the caller is to run the body all the same and compare. */
    record Checked(HitCheck check) implements RunOrJoin {}

    /** The call cannot be memoized. */
    record Bypass(NoKey cause) implements RunOrJoin {}

    /**
     * Looks the key up, or else joins its run, or else claims it.
     *
     * @param parent the run whose body makes this call, if any
     * @param refresher runs the body for a background refresh
     */
    static RunOrJoin decide(Lookup lookup, @Nullable Run parent, Consumer<Run> refresher) {
        while (true) {
            Entry entry = lookup.entry();
            EntityResults entities = lookup.cachedMethod().results().entities();
            BypassReason excluded = entry == null && entities == null ? null : Audience.excludes(lookup, entry);
            if (excluded != null) {
                if (entities != null && excluded == BypassReason.MANAGED_ENTITIES) {
                    entities.warnOfBypass();
                }
                return new Bypass(NoKey.because(excluded));
            }
            Entry.Age age = entry == null ? Entry.Age.DEAD : entry.age();
            if (entry != null && age.answers()) {
                Run refresh =
                        age == Entry.Age.DUE ? Refresh.start(lookup, (TimedEntry) entry, parent, refresher) : null;
                if (refresh != null) {
                    return new Owned(refresh);
                }
                HitCheck check =
                        lookup.isSampled() && age != Entry.Age.RESTING && !(lookup.prepareRun() instanceof NoKey)
                                ? HitCheck.of(lookup, entry)
                                : null;
                return check != null
                        ? new Checked(check)
                        : new Answered(Outcome.stored(
                                age == Entry.Age.RESTING ? Outcome.Kind.STALE : Outcome.Kind.STORED, entry));
            }
            if (lookup.prepareRun() instanceof NoKey cause) {
                return new Bypass(cause);
            }
            ResultStore store = lookup.runStore();
            if (store == null) {
                return new Bypass(NoKey.because(BypassReason.OUTSIDE_SCOPE));
            }
            Run candidate = new Run(store, lookup, parent);
            try {
                if ((lookup.isAlone() ? candidate : store.claim(candidate)) instanceof Run run) {
                    return run == candidate ? new Owned(run) : joinOrCheck(lookup, run);
                }
            } catch (StackOverflowError e) {
                candidate.state = Run.State.OFF_STACK;
                throw e;
            }
        }
    }

    /** In a dry run nobody gets another caller's result, so nobody waits for one. */
    private static RunOrJoin joinOrCheck(Lookup lookup, Run run) {
        HitCheck check = HitCheck.of(lookup, null);
        if (check == null) {
            return new Joined(run);
        }
        run.leave();
        return new Checked(check);
    }
}
