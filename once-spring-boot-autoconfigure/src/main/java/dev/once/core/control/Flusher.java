package dev.once.core.control;

import dev.once.core.flush.ClusterCommand;
import dev.once.core.flush.FlushBatch;
import dev.once.core.flush.FlushRequest;
import dev.once.core.flush.FlushTarget;
import dev.once.core.flush.TableWrites;
import dev.once.core.flush.TransactionResolver;
import dev.once.core.flush.TransactionState;
import dev.once.core.key.FlushKey;
import dev.once.core.label.LabelMatcher;
import dev.once.core.label.Tag;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.MethodGroup;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out what a name reaches, and flushes it: here, in the cluster, and again when the caller's transaction ends. */
public final class Flusher {
    private final MethodCatalog catalog;
    private final MethodRegistry global;
    private final InstanceResolver instances;
    private final TransactionResolver transactions;
    private final boolean clustered;
    private final Consumer<ClusterCommand> announcer;
    private final Consumer<ClusterCommand> expected;
    private final Consumer<List<FlushRequest>> repeater;
    private final Consumer<TableWrites> tableRepeater = this::repeat;

    Flusher(
            MethodCatalog catalog,
            MethodRegistry global,
            InstanceResolver instances,
            TransactionResolver transactions,
            @Nullable Cluster cluster) {
        this.catalog = catalog;
        this.global = global;
        this.instances = instances;
        this.transactions = transactions;
        this.clustered = cluster != null;
        this.announcer = cluster == null ? command -> {} : cluster::announce;
        this.expected = cluster == null ? command -> {} : cluster::expect;
        this.repeater = flushes -> batch(flushes).apply(announcer);
    }

    /** Everything that a name reaches. An unknown one reaches nothing. */
    public List<FlushRequest> of(ClusterCommand command) {
        FlushRequest written = catalog.tables().isFollowed()
                ? TableWrites.flushOf(command, catalog.tables().families())
                : null;
        if (written != null) {
            return List.of(written);
        }
        if (!command.labels().isEmpty()) {
            return List.of(new FlushRequest(() -> catalog.reachedByLabels(command), List.of(command)));
        }
        if (command.kind() == ClusterCommand.Kind.TAG) {
            List<Tag> tag = List.of(Tag.parse(command.name()));
            return ofTags(tag, tag);
        }
        return List.of(new FlushRequest(
                () -> catalog.reachedBy(command).stream().map(FlushTarget::of).toList(), List.of(command)));
    }

    /**
     * Every result with one of these tags, also in the parent and child contexts.
     *
     * @param written the tags and families as the writer's code has them, for other nodes. They hold no values.
     */
    public List<FlushRequest> ofTags(List<Tag> tags, List<Tag> written) {
        return tags.isEmpty()
                ? List.of()
                : List.of(new FlushRequest(() -> catalog.reachedBy(tags), commands(tags, written)));
    }

    /** A name that the code has goes out as it is. Any other holds a value, and goes as a digest under its family. */
    private List<ClusterCommand> commands(List<Tag> tags, List<Tag> written) {
        Set<Tag> known = Stream.concat(written.stream(), catalog.declaredTags()).collect(Collectors.toSet());
        Set<Tag> whole = new HashSet<>();
        Map<Tag, Set<LabelMatcher>> exact = new HashMap<>();
        for (Tag tag : tags) {
            if (tag.isFamily()) {
                known.stream().filter(tag::overlaps).forEach(whole::add);
            } else if (known.contains(tag)) {
                whole.add(tag);
            } else {
                known.stream()
                        .filter(tag::overlaps)
                        .max(Comparator.comparingInt(family -> family.text().length()))
                        .ifPresent(family -> exact.computeIfAbsent(family, any -> new HashSet<>())
                                .add(LabelMatcher.of(tag.path())));
            }
        }
        whole.forEach(tag -> exact.put(tag, Set.of()));
        return exact.entrySet().stream()
                .map(each -> ClusterCommand.of(
                                ClusterCommand.Kind.TAG, each.getKey().name())
                        .only(each.getValue()))
                .toList();
    }

    /** Tells the cluster that this node's code can flush these tags and families, at any moment. */
    public void expectTags(List<Tag> written) {
        commands(written, written).forEach(expected);
    }

    /** As {@link #expectTags}, for one method of a singleton, or for all of it if the name is empty. */
    public void expectSingleton(String bean, String method) {
        expected.accept(new ClusterCommand(
                method.isEmpty() ? ClusterCommand.Kind.SINGLETON : ClusterCommand.Kind.METHOD, bean, method));
    }

    /** All results of an object. */
    public List<FlushRequest> ofInstance(Object instance) {
        String singleton = instances.singletonName(instance);
        List<ClusterCommand> commands =
                singleton == null ? List.of() : List.of(ClusterCommand.of(ClusterCommand.Kind.SINGLETON, singleton));
        return instances.behind(instance).stream()
                .map(owner -> new FlushRequest(() -> whole(owner, methodsOf(owner)), commands))
                .toList();
    }

    /** All results of one method of an object. */
    public List<FlushRequest> ofMethod(Object owner, MethodGroup method) {
        return of(owner, () -> whole(owner, Stream.of(method)), () -> List.of(ClusterCommand.ofMethod(method)));
    }

    /** The results of one method of an object that a {@code @OnceFlush} key names, as read before and after the body. */
    public List<FlushRequest> ofKeys(
            Object owner,
            MethodGroup method,
            @Nullable FlushKey before,
            FlushKey after,
            Supplier<List<FlushTarget>> targets) {
        return of(owner, targets, () -> ClusterKeyFlushes.ofReadings(method, before, after));
    }

    /** The results of some frozen keys of one overload of an object. */
    List<FlushRequest> ofCall(Object owner, MemoizedOverload overload, Set<Object> keys) {
        return of(
                owner,
                () -> List.of(FlushTarget.ofKeys(overload, owner, keys, false)),
                () -> keys.isEmpty() ? List.of() : List.of(ClusterKeyFlushes.ofCall(overload, keys)));
    }

    /** Other nodes know an object only if it is a singleton. */
    private List<FlushRequest> of(
            Object owner, Supplier<List<FlushTarget>> targets, Supplier<List<ClusterCommand>> commands) {
        return List.of(new FlushRequest(
                targets, clustered && instances.singletonName(owner) != null ? commands.get() : List.of()));
    }

    /** The transaction of this thread, for a flush that may come on another. */
    public @Nullable TransactionState currentTransaction() {
        return transactions.current();
    }

    /** Applies flushes together, and tells how many entries went. */
    public long apply(List<FlushRequest> flushes) {
        return apply(flushes, null);
    }

    /** As above, for a writer that was called in a transaction, which may be another than this thread's. */
    public long apply(List<FlushRequest> flushes, @Nullable TransactionState callers) {
        FlushBatch batch = batch(flushes);
        TransactionState current = transactions.current();
        if (current != null) {
            batch.repeatAfter(current, repeater);
        }
        if (callers != null && callers != current) {
            batch.repeatAfter(callers, repeater);
        }
        return batch.apply(announcer);
    }

    /** Flushes the readers of tables and rows that the caller has written, now and when its transaction ends. */
    public long apply(TableWrites writes) {
        TransactionState current = transactions.current();
        if (current != null) {
            current.wrote(writes, tableRepeater);
        }
        if (clustered) {
            writes.count();
        }
        return repeat(writes);
    }

    /** Flushes the readers of tables and rows, with no regard to the caller's transaction. */
    public long repeat(TableWrites writes) {
        if (writes.changesSchema()) {
            catalog.tables().families().schemaChanged();
        }
        return !clustered && writes.flushIfUnreached()
                ? 0
                : batch(List.of(writes.toFlush(clustered))).apply(announcer);
    }

    /** Has every node read its database's catalog again. */
    void doubtSchema() {
        if (catalog.tables().isFollowed()) {
            catalog.tables().families().schemaChanged();
            announcer.accept(TableWrites.SCHEMA_CHANGED);
        }
    }

    /** Applies flushes together on this node alone. {@code first} runs when they are under way, before anything is cleared. */
    public void applyLocally(List<ClusterCommand> commands, Runnable first) {
        List<FlushRequest> flushes = new ArrayList<>();
        for (ClusterCommand command : commands) {
            if (command.equals(TableWrites.SCHEMA_CHANGED)) {
                catalog.tables().families().schemaChanged();
            }
            Object singleton =
                    command.kind() == ClusterCommand.Kind.SINGLETON ? instances.singleton(command.name()) : null;
            flushes.addAll(of(command));
            if (singleton != null) {
                // Beside its annotated methods, it may own results of functions.
                flushes.addAll(ofInstance(singleton));
            }
        }
        batch(flushes).apply(first);
    }

    /** Any flush also takes the results whose labels are unknown, which only another node can have made. */
    private FlushBatch batch(List<FlushRequest> flushes) {
        if (!clustered || flushes.isEmpty()) {
            return new FlushBatch(flushes);
        }
        FlushTarget unknown = FlushTarget.ofTags(catalog.anyFlush().group(), List.of(LabelMatcher.ALL), List.of());
        return new FlushBatch(Stream.concat(
                        flushes.stream(), Stream.of(new FlushRequest(() -> List.of(unknown), List.of())))
                .toList());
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
