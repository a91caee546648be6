package dev.once.core.control;

import dev.once.core.flush.ClusterCommand;
import dev.once.core.flush.Flush;
import dev.once.core.flush.FlushBatch;
import dev.once.core.flush.TransactionResolver;
import dev.once.core.flush.TransactionState;
import dev.once.core.key.KeySelection;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.MethodGroup;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Carries out flushes: here, in the cluster, and again when the caller's transaction ends. Unknown names reach nothing. */
public final class Flusher {

    private final MethodCatalog catalog;
    private final MethodRegistry global;
    private final InstanceResolver instances;
    private final TransactionResolver transactions;
    private final Consumer<ClusterCommand> cluster;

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
    }

    /** Everything that a name reaches. */
    public List<Flush> of(ClusterCommand change) {
        return List.of(new Flush(catalog.reachedBy(change), null, Map.of(), change));
    }

    /** Every method with one of these tags. */
    public List<Flush> ofTags(List<String> tags) {
        return tags.stream()
                .flatMap(tag -> of(ClusterCommand.of(ClusterCommand.Kind.TAG, tag)).stream())
                .toList();
    }

    /** All results of an object. */
    public List<Flush> ofInstance(Object instance) {
        String singleton = instances.singletonName(instance);
        ClusterCommand change = singleton == null ? null : ClusterCommand.of(ClusterCommand.Kind.SINGLETON, singleton);
        return instances.behind(instance).stream()
                .map(owner -> new Flush(methodsOf(owner), owner, Map.of(), change))
                .toList();
    }

    /**
     * Results of one method of an object.
     *
     * @param keys what goes in each overload; a overload that is not listed loses all
     */
    public List<Flush> ofMethod(Object owner, MethodGroup method, Map<MemoizedOverload, KeySelection> keys) {
        // Keys do not travel, so other nodes widen this to the method.
        ClusterCommand change = instances.singletonName(owner) == null
                ? null
                : new ClusterCommand(ClusterCommand.Kind.METHOD, method.bean(), method.name());
        return List.of(new Flush(List.of(method), owner, keys, change));
    }

    /** Applies flushes together, and tells how many entries went. */
    public long apply(List<Flush> flushes) {
        TransactionState transaction = transactions.current();
        if (transaction != null) {
            flushes.stream()
                    .flatMap(flush -> Stream.ofNullable(flush.transactionalPart()))
                    .forEach(flush -> transaction.flushed(flush, cluster));
        }
        return new FlushBatch(flushes).apply(cluster);
    }

    /** Applies flushes together on this node alone. {@code first} runs when they are under way, before anything is cleared. */
    public void applyLocally(List<ClusterCommand> changes, Runnable first) {
        List<Flush> flushes = new ArrayList<>();
        for (ClusterCommand change : changes) {
            Object singleton =
                    change.kind() == ClusterCommand.Kind.SINGLETON ? instances.singleton(change.name()) : null;
            flushes.addAll(of(change));
            if (singleton != null) {
                // Beside its annotated methods, it may own results of functions.
                flushes.addAll(ofInstance(singleton));
            }
        }
        new FlushBatch(flushes).apply(first);
    }

    private List<MethodGroup> methodsOf(Object owner) {
        Stream<MethodGroup> functions = global.methods()
                .filter(method -> method.overloads().stream()
                        .anyMatch(overload -> overload.stores().find(owner) != null));
        return Stream.concat(instances.overloadsOf(owner).stream().map(MemoizedOverload::method), functions)
                .distinct()
                .toList();
    }
}
