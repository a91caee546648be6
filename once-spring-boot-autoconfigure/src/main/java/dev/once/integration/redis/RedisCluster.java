package dev.once.integration.redis;

import dev.once.core.control.Cluster;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.flush.ClusterCommand;
import dev.once.core.key.Keys;
import dev.once.core.label.Label;
import dev.once.core.spi.RemoteStore;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.Policy;
import dev.once.core.support.Log;
import dev.once.core.support.MisuseException;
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
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.SmartLifecycle;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/** This node's part in the cluster. It exists before the application's beans, and connects when the context starts. */
public final class RedisCluster implements Cluster, SmartLifecycle, BeanFactoryAware {

    private final ClusterSettings settings;
    private final boolean followsDatabase;
    private final SyncHealth health = new SyncHealth();

    /** It outlasts a stop, so that a restart knows what it has missed. */
    private final ControlState state = new ControlState();

    private @Nullable ConfigurableListableBeanFactory beans;
    private @Nullable DefaultOnceCache cache;
    private @Nullable JsonCodec json;
    private volatile @Nullable SyncLoop sync;
    private volatile @Nullable RedisWorkers workers;

    public RedisCluster(ClusterSettings settings, boolean followsDatabase) {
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
        state.outbox().add(change);
        SyncLoop connected = sync;
        if (connected != null) {
            connected.prompt();
        }
    }

    @Override
    public boolean awaitPublished() {
        try {
            state.outbox().confirmed(pending -> true).get(settings.timeout().toNanos(), TimeUnit.NANOSECONDS);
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
    public synchronized Function<MethodGroup, RemoteStore> remote(Policy policy, String signature, Type valueType) {
        if (json == null) {
            json = ValueCodec.availableJson(Objects.requireNonNull(beans).getBeanClassLoader());
        }
        ValueCodec values = new ValueCodec(json, valueType);
        // A value that lacks the labels of some tables must never be read by a node that expects them.
        String tables = followsDatabase ? " with all tables but " + new TreeSet<>(policy.ignoreTables()) : "";
        String identity = signature + " " + TypeShape.of(valueType) + tables;
        return method -> {
            SharedMethod shared = new SharedMethod(method, policy, identity, values);
            return (key, label, learned, purpose) -> ask(shared, key, label, learned, purpose);
        };
    }

    private CompletableFuture<RemoteStore.Grant> ask(
            SharedMethod shared, Object key, Label label, RemoteStore.Learned learned, RemoteStore.Purpose purpose) {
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
                                purpose)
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
        RedisScripts scripts = new RedisScripts(factory);
        DefaultOnceCache local = Objects.requireNonNull(cache);
        SyncLoop loop = new SyncLoop(settings, health, state, scripts, factory, local);
        workers = new RedisWorkers(scripts, health, settings);
        sync = loop;
        loop.start();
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
        }
        sync = null;
        connected.stop();
        Objects.requireNonNull(workers).close(settings.timeout());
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
