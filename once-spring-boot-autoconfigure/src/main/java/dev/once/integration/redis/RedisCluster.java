package dev.once.integration.redis;

import dev.once.core.control.Cluster;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.flush.ClusterCommand;
import dev.once.core.flush.TableWrites;
import dev.once.core.key.Keys;
import dev.once.core.label.Label;
import dev.once.core.label.TableLabels;
import dev.once.core.label.Tables;
import dev.once.core.label.Tag;
import dev.once.core.spi.RemoteStore;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.Policy;
import dev.once.core.support.Log;
import dev.once.core.support.MisuseException;
import dev.once.core.support.Warnings;
import dev.once.integration.redis.codec.JsonCodec;
import dev.once.integration.redis.codec.TypeShape;
import dev.once.integration.redis.codec.ValueCodec;
import dev.once.integration.redis.sync.ControlState;
import dev.once.integration.redis.sync.SharedLabel;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.hibernate.engine.spi.Status;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationListener;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/** This node's part in the cluster. It exists before the application's beans, and connects when the context starts. */
public final class RedisCluster
        implements Cluster, SmartLifecycle, BeanFactoryAware, ApplicationListener<ContextRefreshedEvent> {

    private final ClusterSettings settings;
    private final BuildNames builds;
    private final boolean followsDatabase;
    private final CrashFlushes crashFlushes;
    private final SyncHealth health = new SyncHealth();

    /** It outlasts a stop, so that a restart knows what it has missed. */
    private final ControlState state = new ControlState();

    private final BusyTables busyTables = new BusyTables(state.outbox());
    private final Warnings warnings = new Warnings("Once");

    private volatile boolean stopped;
    private @Nullable RedisScripts scripts;
    private @Nullable ConfigurableListableBeanFactory beans;
    private @Nullable DefaultOnceCache cache;
    private @Nullable JsonCodec json;
    private volatile @Nullable SyncLoop sync;
    private volatile @Nullable RedisWorkers workers;

    public RedisCluster(ClusterSettings settings, BuildNames builds, boolean followsDatabase) {
        this.builds = builds;
        this.crashFlushes = new CrashFlushes(settings);
        this.settings = settings;
        this.followsDatabase = followsDatabase;
    }

    @Override
    public void setBeanFactory(BeanFactory factory) {
        beans = (ConfigurableListableBeanFactory) factory;
    }

    /** Applies other nodes' changes through this from now on. */
    public void attach(DefaultOnceCache local) {
        cache = local;
    }

    @Override
    public void announce(ClusterCommand change) {
        if (stopped) {
            warnings.once(
                    "stopped",
                    "has left the cluster, so other nodes will not hear of a flush that came just now. Make the write "
                            + "before the context stops, not in @PreDestroy or a task that outlasts it, and flush again on another node");
        }
        TableLabels table = tableOf(change);
        if (table == null || !table.isBusyAndUnread()) {
            state.outbox().add(change);
            ifRunning(SyncLoop::prompt);
        } else if (busyTables.hold(table.group(), change)) {
            ifRunning(SyncLoop::promptForBusyTables);
        }
    }

    /** The one table that a change flushes, or {@code null} for any other change. */
    private @Nullable TableLabels tableOf(ClusterCommand change) {
        String table =
                followsDatabase && change.kind() == ClusterCommand.Kind.TAG && !change.equals(TableWrites.ALL_TABLES)
                        ? Tables.ofFamily(Tag.parse(change.name()).text())
                        : null;
        return table == null || cache == null
                ? null
                : cache.catalog().tables().families().of(table);
    }

    @Override
    public void expect(ClusterCommand flush) {
        if (crashFlushes.add(flush)) {
            ifRunning(SyncLoop::prompt);
        }
    }

    private void ifRunning(Consumer<SyncLoop> action) {
        SyncLoop running = sync;
        if (running != null) {
            action.accept(running);
        }
    }

    @Override
    public @Nullable BooleanSupplier recentSync() {
        long limit = Policy.nanos(settings.maxSyncAge());
        return settings.maxSyncAge() == null ? null : () -> health.hasSyncedWithin(limit);
    }

    @Override
    public boolean awaitPublished() {
        busyTables.release();
        CompletableFuture<Void> confirmed = state.outbox().confirmed(pending -> true);
        ifRunning(running -> running.hurry(confirmed));
        return await(confirmed);
    }

    private boolean await(CompletableFuture<?> reply) {
        try {
            reply.get(settings.timeout().toNanos(), TimeUnit.NANOSECONDS);
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        } catch (ExecutionException | TimeoutException e) {
            return false;
        }
    }

    @Override
    public Status status() {
        return health.status(state.outbox().size());
    }

    @Override
    public synchronized Function<MethodGroup, RemoteStore> remote(
            Class<?> beanType, Policy policy, String signature, Type valueType) {
        if (json == null) {
            json = ValueCodec.availableJson(Objects.requireNonNull(beans).getBeanClassLoader());
        }
        ValueCodec values = new ValueCodec(json, valueType);
        // A value that lacks the labels of some tables must never be read by a node that expects them.
        String tables = followsDatabase ? " with all tables but " + new TreeSet<>(policy.ignoreTables()) : "";
        String identity = signature + " " + TypeShape.of(valueType) + tables;
        // Format 1 knew neither tables nor expires, so none of its values has such a name.
        long formatOne = followsDatabase || !policy.earlyEnd().expires().isEmpty() ? 0 : Policy.nanos(policy.ttl());
        return method -> {
            SharedMethod shared = new SharedMethod(
                    method,
                    policy,
                    identity,
                    values,
                    () -> builds.of(beanType, Objects.requireNonNull(beans), method.warnings()),
                    formatOne);
            return (key, label, learned, purpose, blocks) -> ask(shared, key, label, learned, purpose, blocks);
        };
    }

    private CompletableFuture<RemoteStore.Grant> ask(
            SharedMethod shared,
            Object key,
            Label label,
            RemoteStore.Learned learned,
            RemoteStore.Purpose purpose,
            boolean blocks) {
        SyncLoop running = sync;
        RedisWorkers redis = workers;
        if (running == null || redis == null || !health.isInSync() || redis.isOverloaded()) {
            return CompletableFuture.completedFuture(RemoteStore.Grant.LOCAL);
        }
        String encoded = shared.encode(Keys.values(key));
        return encoded == null
                ? CompletableFuture.completedFuture(RemoteStore.Grant.LOCAL)
                : new LeaseRequest(
                                new SharedCall(
                                        running,
                                        redis,
                                        shared,
                                        encoded,
                                        new SharedLabel(label, shared.method()),
                                        learned),
                                purpose,
                                blocks)
                        .start();
    }

    @Override
    public void start() {
        RedisConnectionFactory factory = Objects.requireNonNull(beans)
                .getBeanProvider(RedisConnectionFactory.class)
                .getIfUnique();
        if (factory == null) {
            throw new MisuseException(
                    List.of("once.cluster.enabled needs one RedisConnectionFactory bean, but there is none or "
                            + "no primary one. Add spring-boot-starter-data-redis, or mark one as @Primary"));
        }
        scripts = new RedisScripts(factory);
        SyncLoop loop =
                new SyncLoop(settings, health, state, crashFlushes, busyTables, scripts, Objects.requireNonNull(cache));
        workers = new RedisWorkers(scripts, health, settings);
        sync = loop;
        stopped = false;
        crashFlushes.connected();
        loop.start();
    }

    /** Registers for crash flushes only now, so that a node which keeps dying as it starts flushes nothing. */
    @Override
    public void onApplicationEvent(ContextRefreshedEvent event) {
        ConfigurableListableBeanFactory own = Objects.requireNonNull(beans);
        if (!own.equals(event.getApplicationContext().getAutowireCapableBeanFactory())) {
            return;
        }

        if (followsDatabase) {
            expect(TableWrites.ALL_TABLES);
            expect(TableWrites.SCHEMA_CHANGED);
        }
        if (crashFlushes.started(own)) {
            awaitSync();
        }
    }

    private void awaitSync() {
        if (!health.hasSyncFailed()) {
            ifRunning(running -> await(running.next(true)));
        }
    }

    @Override
    public void stop() {
        SyncLoop connected = sync;
        if (connected == null) {
            return;
        }
        if (!awaitPublished()) {
            Log.warn("Once stops with " + state.outbox().size() + " changes that Redis never got. Other nodes may hold "
                    + "results that this one flushed: flush again there");
        } else if (crashFlushes.stopping() || connected.owesMessage()) {
            awaitSync();
        }
        stopped = true;
        sync = null;
        connected.stop();
        Objects.requireNonNull(workers).close(settings.timeout());
        Objects.requireNonNull(scripts).close();
    }

    @Override
    public boolean isRunning() {
        return sync != null;
    }

    /** After the connection factory starts, and before the web server and message listeners do. */
    @Override
    public int getPhase() {
        return 1;
    }
}
