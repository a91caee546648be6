package dev.once.core.run;

import dev.once.core.store.ResultStore;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One try at answering a call, which never waits. Blocking and async callers differ only in what they do with it. */
sealed interface Attempt {

    /** A store had the answer. */
    record Stored(Outcome outcome) implements Attempt {}

    /** The caller is to run the body. */
    record Owned(Run run) implements Attempt {}

    /** The caller is to wait for another's run. */
    record Joined(Run run) implements Attempt {}

    /** The call cannot be memoized. */
    record Bypass() implements Attempt {}

    /**
     * Looks the key up, or else joins its run, or else claims it.
     *
     * @param parent the run whose body makes this call, if any
     * @param refresher runs the body for a background refresh
     */
    static Attempt make(Lookup lookup, @Nullable Run parent, Consumer<Run> refresher) {
        while (true) {
            Outcome stored = lookup.answer(due -> BackgroundRefresh.start(lookup, due, refresher));
            if (stored != null) {
                return new Stored(stored);
            }
            ResultStore store = lookup.prepareRun();
            if (store == null) {
                return new Bypass();
            }
            Run candidate = new Run(store, lookup, parent);
            try {
                if (store.claim(candidate) instanceof Run run) {
                    return run == candidate ? new Owned(run) : new Joined(run);
                }
            } catch (StackOverflowError e) {
                candidate.unwound = true;
                throw e;
            }
        }
    }
}
