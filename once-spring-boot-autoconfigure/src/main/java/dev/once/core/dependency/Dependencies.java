package dev.once.core.dependency;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.core.flush.TransactionUse;
import dev.once.core.key.NoKey;
import dev.once.core.label.FlushClock;
import dev.once.core.label.Label;
import dev.once.core.label.LabelGroup;
import dev.once.core.label.LabelSet;
import dev.once.core.label.ResultInputs;
import dev.once.core.label.Tables;
import dev.once.core.spi.PersistenceContexts;
import dev.once.core.spi.VaryByResolver;
import dev.once.core.store.Lifetime;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.support.StackFrames;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Collects what one run uses: the memoized calls that its body makes, and its reads of the user, the locale and the request.
 * It is settled when the body has ended and so has every async call that it began. Nothing is added after that.
 */
public final class Dependencies {
    /** Among what a result is shared across, says that its bean lasts no longer than the session. */
    public static final String OWN_SESSION = "its own session";

    /** Where a subscriber's context, or a propagated one, holds them. */
    public static final String CONTEXT_KEY = "dev.once.dependencies";

    private static final ThreadLocal<@Nullable Dependencies> CURRENT = new ThreadLocal<>();

    /** The method that a run belongs to. */
    public interface Method {

        MemoizedOverload overload();

        /** What its results do not depend on, although its body reads it. */
        Collection<String> sharedAcross();

        /** Whether its keys do not hold this value yet. */
        boolean isNew(String name);

        /** Says why it depends on a new value, as a sentence for the warning. */
        void explain(String name, String cause);

        /** Keys the method by what a run read from now on. */
        void learn(ResultInputs inputs);
    }

    private final Ticker ticker;
    private final Method method;

    private final boolean inSecondRun;
    private final long began = FlushClock.now();
    private boolean follows;
    private List<Label> tags = List.of();
    private @Nullable LabelSet labels;
    private Set<String> reads = Set.of();
    private Set<String> unknown = Set.of();
    private Set<TransactionUse> transactions = Set.of();
    private Set<Restriction> restrictions = Set.of();
    private Deadline expiry = Deadline.NEVER;
    private Deadline hardEnd = Deadline.NEVER;
    private boolean usedRefused;
    private @Nullable Lifetime own;
    private @Nullable ResultInputs inputs = ResultInputs.NONE;

    /** The body, and each of its async calls that has no outcome yet. */
    private int open = 1;

    /** Once this is set nothing changes, so the many questions at a run's end take no lock. */
    private volatile boolean settled;

    private @Nullable List<Runnable> whenSettled;

    /** The thread that has the body on its stack, and the run that it left for that. A thread only asks whether it is this one, and sees its own writes. */
    private @Nullable Thread thread;

    private @Nullable Dependencies surrounding;
    private List<VaryByResolver> watched = List.of();

    public Dependencies(Ticker ticker, Method method, boolean follows, boolean inSecondRun) {
        this.ticker = ticker;
        this.method = method;
        this.follows = follows;
        this.inSecondRun = inSecondRun;
        this.own = method.overload().lifetime();
    }

    /** When the run began, on the flush clock. */
    public long began() {
        return began;
    }

    /** Whether the run is the second one of a check, or is inside that. No caller gets its result. */
    public boolean isInSecondRun() {
        return inSecondRun;
    }

    /** Those of the run that this thread works for, if any. */
    public static @Nullable Dependencies current() {
        return CURRENT.get();
    }

    /** The run whose body called this one. Only the thread that has this run's body on its stack may ask. */
    public @Nullable Dependencies surrounding() {
        return surrounding;
    }

    /** Lets this thread work for a run, or for none, and returns the one that it worked for. */
    public static @Nullable Dependencies makeCurrent(@Nullable Dependencies run) {
        Dependencies previous = CURRENT.get();
        if (previous != run) {
            CURRENT.set(run);
        }
        return previous;
    }

    /**
     * Notes what a body uses on this thread, until the returned action is run. The body is not wrapped, because each frame
     * under it takes depth from a recursive method.
     */
    public Runnable collect(List<VaryByResolver> watched, PersistenceContexts contexts) {
        Dependencies previous = CURRENT.get();
        @Nullable Runnable[] undo = new Runnable[watched.size()];
        Runnable stop = () -> {
            thread = null;
            surrounding = null;
            CURRENT.set(previous);
            runAll(undo);
        };
        try {
            CURRENT.set(this);
            surrounding = previous;
            this.watched = watched;
            thread = Thread.currentThread();
            watch(watched, previous != null, undo);
            return PersistenceContexts.undoBoth(stop, contexts.watch());
        } catch (RuntimeException | Error e) {
            stop.run();
            throw e;
        }
    }

    /** As {@link #collect}, for a part of the body that goes on later, perhaps on several threads at a time. */
    public Runnable resume(List<VaryByResolver> sources) {
        @Nullable Runnable[] undo = new Runnable[sources.size()];
        watch(sources, true, undo);
        Dependencies previous = makeCurrent(this);
        return () -> {
            CURRENT.set(previous);
            runAll(undo);
        };
    }

    private void watch(List<VaryByResolver> sources, boolean nested, @Nullable Runnable[] undo) {
        for (int i = 0; i < sources.size(); i++) {
            VaryByResolver source = sources.get(i);
            undo[i] = source.watchThread(() -> heard(source.name()), nested);
        }
    }

    private static void runAll(@Nullable Runnable[] undo) {
        for (Runnable each : undo) {
            if (each != null) {
                each.run();
            }
        }
    }

    /** The body's thread may be doing another run's work at this moment, or Once's own. */
    private void heard(String name) {
        Dependencies reader = Thread.currentThread() == thread ? CURRENT.get() : this;
        if (reader != null) {
            reader.read(name);
        }
    }

    /** Runs a caller's continuation. It may come while the body is still on the stack, and is no part of it. */
    public void outside(Runnable continuation) {
        if (CURRENT.get() != this) {
            continuation.run();
            return;
        }
        Dependencies outer = Thread.currentThread() == thread ? surrounding : null;
        @Nullable Runnable[] undo = new Runnable[outer == null ? 0 : watched.size()];
        CURRENT.set(outer);
        try {
            if (outer != null) {
                // A context that the continuation hands to another thread must report to the run that it is part of.
                outer.watch(watched, true, undo);
            }
            continuation.run();
        } finally {
            CURRENT.set(this);
            runAll(undo);
        }
    }

    /** Notes that the code on this thread's stack reads a value that keys can vary by. */
    public void read(String name) {
        if (add(name) && method.isNew(name)) {
            method.explain(name, StackFrames.DEFAULT.describeReader());
        }
    }

    /** Notes a value that another cached result depends on. */
    public void inherit(String name, Object origin) {
        if (add(name) && method.isNew(name)) {
            method.explain(name, "It has that from " + origin);
        }
    }

    private synchronized boolean add(String name) {
        boolean added =
                open > 0 && !reads.contains(name) && !method.sharedAcross().contains(name);
        if (added) {
            reads = with(reads, name);
            inputs = null;
        }
        return added;
    }

    /** Notes the use of something that belongs to the caller's request, or to its session. */
    public void readScoped(boolean ofSession) {
        if (!ofSession || !method.sharedAcross().contains(OWN_SESSION)) {
            read(NoKey.REQUEST);
        }
    }

    /** Notes a read of a value that no key can hold. */
    public synchronized void readUnknown(String name) {
        add(name);
        if (open > 0 && reads.contains(name)) {
            unknown = with(unknown, name);
            inputs = null;
        }
    }

    /** Adds the run's own tags. */
    public void tag(List<Label> own) {
        if (own.isEmpty()) {
            return;
        }
        synchronized (this) {
            if (open > 0) {
                tags = Stream.concat(tags.stream(), own.stream()).toList();
                own.forEach(this::add);
            }
        }
    }

    public synchronized void follow(Label label) {
        if (open > 0 && follows && !ignores(label.group())) {
            add(label);
        }
    }

    /** Whether the group stands for a table that the method names in {@code ignoreTables}. */
    public boolean ignores(LabelGroup group) {
        List<String> ignored = overload().policy().ignoreTables();
        String table = ignored.isEmpty() ? null : Tables.of(group);
        return table != null && (ignored.contains(table) || ignored.contains(Tables.ALL));
    }

    /** The method that runs, with its settings and warnings. */
    public MemoizedOverload overload() {
        return method.overload();
    }

    private void add(Label label) {
        labels = labels != null ? labels : new LabelSet();
        labels.add(label);
        inputs = null;
    }

    /** Keeps the run's own tags, and no label of another result. */
    public synchronized void followNothing() {
        follows = false;
        restrictions = restrictions.stream()
                .filter(each -> each != Restriction.NOT_REPEATABLE)
                .collect(Collectors.toUnmodifiableSet());
        labels = null;
        inputs = null;
        tags.forEach(this::add);
    }

    public synchronized boolean follows() {
        return follows;
    }

    /** Adds what another result was made from. */
    public synchronized void use(ResultInputs other) {
        other.labels().forEach(this::follow);
        other.reads().forEach(name -> inherit(name, "a cached result that it uses"));
        other.unknown().forEach(this::readUnknown);
    }

    public synchronized void use(TransactionUse transaction) {
        if (open > 0 && !transactions.contains(transaction)) {
            // A long body may run many transactions, and a committed one matters no more.
            transactions = with(transactions(), transaction);
        }
    }

    public synchronized void restrict(Restriction restriction) {
        if (open > 0 && !restrictions.contains(restriction) && (follows || restriction != Restriction.NOT_REPEATABLE)) {
            restrictions = with(restrictions, restriction);
        }
    }

    /** Notes in how many nanoseconds something that the run used expires, and in how many it is of no use at all. */
    public synchronized void expiresIn(long fresh, long usable) {
        if (open > 0) {
            expiry = expiry.orIn(fresh, ticker);
            hardEnd = hardEnd.orIn(usable, ticker);
        }
    }

    /** Notes that the run used a failure, or a result that was not fit to be cached. */
    public synchronized void usedRefused() {
        usedRefused |= open > 0;
    }

    public Usage usage() {
        if (settled) {
            return snapshot();
        }
        synchronized (this) {
            return snapshot();
        }
    }

    private Usage snapshot() {
        return new Usage(
                began,
                follows,
                inputs(),
                transactions(),
                restrictions,
                expiry.remaining(ticker),
                hardEnd.remaining(ticker),
                usedRefused,
                own,
                settled);
    }

    /** Ends the body. {@code lifetime} is what its settings give its result, or {@code null} if that is a failure or is refused. */
    public void end(@Nullable Lifetime lifetime) {
        close(true, lifetime);
    }

    public ResultInputs inputs() {
        ResultInputs known = settled ? inputs : null;
        if (known != null) {
            return known;
        }
        synchronized (this) {
            if (inputs == null) {
                inputs = new ResultInputs(labels == null ? List.of() : labels.toList(), reads, unknown);
            }
            return inputs;
        }
    }

    private Set<TransactionUse> transactions() {
        return transactions.isEmpty()
                ? transactions
                : transactions.stream().filter(use -> !use.isPublic()).collect(Collectors.toSet());
    }

    /** Keeps this from settling until {@link #close()}, or returns {@code false} if it has. */
    public synchronized boolean open() {
        return open > 0 && ++open > 0;
    }

    /** Ends one {@link #open()}. When those and the body have ended, the method learns to vary by all that the run read. */
    public void close() {
        close(false, null);
    }

    private void close(boolean body, @Nullable Lifetime lifetime) {
        List<Runnable> due;
        synchronized (this) {
            own = body ? lifetime : own;
            if (--open > 0) {
                return;
            }
            settled = true;
            due = whenSettled;
            whenSettled = null;
        }
        if (!reads.isEmpty()) {
            method.learn(inputs());
        }
        if (due != null) {
            due.forEach(Runnable::run);
        }
    }

    public boolean isSettled() {
        return settled;
    }

    /** Whether an async call of a body that has not ended has no outcome yet. */
    public synchronized boolean awaitsCall() {
        return open > 1;
    }

    /** Runs an action now if this has settled, and otherwise when it does. */
    public void whenSettled(Runnable action) {
        if (!settled) {
            synchronized (this) {
                if (open > 0) {
                    whenSettled = whenSettled != null ? whenSettled : new ArrayList<>(2);
                    whenSettled.add(action);
                    return;
                }
            }
        }
        action.run();
    }

    private static <T> Set<T> with(Set<T> set, T more) {
        return set.isEmpty()
                ? Set.of(more)
                : Stream.concat(set.stream(), Stream.of(more)).collect(Collectors.toUnmodifiableSet());
    }
}
