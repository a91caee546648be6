package dev.once.core.control;

import dev.once.core.flush.ClusterCommand;
import dev.once.core.flush.Flush;
import dev.once.core.flush.FlushBatch;
import dev.once.core.flush.FlushTarget;
import dev.once.core.flush.TransactionResolver;
import dev.once.core.flush.TransactionState;
import dev.once.core.label.Tag;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.MethodGroup;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out what a name reaches, and flushes it: here, in the cluster, and again when the caller's transaction ends. */
public final class Flusher {
    private final MethodCatalog catalog;
    private final MethodRegistry global;
    private final InstanceResolver instances;
    private final TransactionResolver transactions;
    private final Consumer<ClusterCommand> cluster;
    private final Consumer<List<Flush>> repeater;

    Flusher(
            MethodCatalog catalog,
            MethodRegistry global,
            InstanceResolver instances,
            TransactionResolver transactions,
            Consumer<ClusterCommand> cluster) {
        this.catalog = catalog;
        this.global = global;
        this.instances = instances;
        this.transactions = transactions;
        this.cluster = cluster;
        this.repeater = flushes -> new FlushBatch(flushes).apply(cluster);
    }

    /** Everything that a name reaches. An unknown one reaches nothing. */
    public List<Flush> of(ClusterCommand command) {
        if (command.kind() == ClusterCommand.Kind.TAG) {
            List<Tag> tag = List.of(Tag.parse(command.name()));
            return ofTags(tag, tag);
        }
        return List.of(new Flush(
                () -> catalog.reachedBy(command).stream().map(FlushTarget::of).toList(), List.of(command)));
    }

    /**
     * Every result with one of these tags, also in the parent and child contexts.
     *
     * @param written the tags and families as the writer's code has them, for other nodes. They hold no values.
     */
    public List<Flush> ofTags(List<Tag> tags, List<Tag> written) {
        Stream<Tag> declared =
                catalog.declaredTags().filter(each -> tags.stream().anyMatch(tag -> tag.overlaps(each)));
        List<ClusterCommand> commands = Stream.concat(written.stream(), declared)
                .map(tag -> ClusterCommand.of(ClusterCommand.Kind.TAG, tag.name()))
                .toList();
        return tags.isEmpty() ? List.of() : List.of(new Flush(() -> catalog.reachedBy(tags), commands));
    }

    /** All results of an object. */
    public List<Flush> ofInstance(Object instance) {
        String singleton = instances.singletonName(instance);
        List<ClusterCommand> commands =
                singleton == null ? List.of() : List.of(ClusterCommand.of(ClusterCommand.Kind.SINGLETON, singleton));
        return instances.behind(instance).stream()
                .map(owner -> new Flush(() -> whole(owner, methodsOf(owner)), commands))
                .toList();
    }

    /** All results of one method of an object. */
    public List<Flush> ofMethod(Object owner, MethodGroup method) {
        return ofMethod(owner, method, () -> whole(owner, Stream.of(method)));
    }

    /** Some results of one method of an object. */
    public List<Flush> ofMethod(Object owner, MethodGroup method, Supplier<List<FlushTarget>> targets) {
        // Keys do not travel, so other nodes widen this to the method.
        return List.of(new Flush(
                targets,
                instances.singletonName(owner) == null
                        ? List.of()
                        : List.of(new ClusterCommand(ClusterCommand.Kind.METHOD, method.bean(), method.name()))));
    }

    /** The transaction of this thread, for a flush that may come on another. */
    public @Nullable TransactionState currentTransaction() {
        return transactions.current();
    }

    /** Applies flushes together, and tells how many entries went. */
    public long apply(List<Flush> flushes) {
        return apply(flushes, null);
    }

    /** As above, for a writer that was called in a transaction, which may be another than this thread's. */
    public long apply(List<Flush> flushes, @Nullable TransactionState callers) {
        FlushBatch batch = new FlushBatch(flushes);
        TransactionState current = transactions.current();
        if (current != null) {
            batch.repeatAfter(current, repeater);
        }
        if (callers != null && callers != current) {
            batch.repeatAfter(callers, repeater);
        }
        return batch.apply(cluster);
    }

    /** Applies flushes together on this node alone. {@code first} runs when they are under way, before anything is cleared. */
    public void applyLocally(List<ClusterCommand> commands, Runnable first) {
        List<Flush> flushes = new ArrayList<>();
        for (ClusterCommand command : commands) {
            Object singleton =
                    command.kind() == ClusterCommand.Kind.SINGLETON ? instances.singleton(command.name()) : null;
            flushes.addAll(of(command));
            if (singleton != null) {
                // Beside its annotated methods, it may own results of functions.
                flushes.addAll(ofInstance(singleton));
            }
        }
        new FlushBatch(flushes).apply(first);
    }

    private static List<FlushTarget> whole(Object owner, Stream<MethodGroup> methods) {
        return methods.flatMap(method -> method.overloads().stream())
                .map(overload -> FlushTarget.of(overload, owner))
                .toList();
    }

    private Stream<MethodGroup> methodsOf(Object owner) {
        Stream<MethodGroup> functions = global.methods()
                .filter(method -> method.overloads().stream()
                        .anyMatch(overload -> overload.stores().find(owner) != null));
        return Stream.concat(instances.overloadsOf(owner).stream().map(MemoizedOverload::method), functions)
                .distinct();
    }
}
