package dev.once.cluster;

import dev.once.cluster.codec.JsonCodec;
import dev.once.cluster.codec.TypeShape;
import dev.once.cluster.codec.ValueCodec;
import dev.once.core.control.Cluster;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.flush.ClusterCommand;
import dev.once.core.spi.RemoteStore;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.Policy;
import dev.once.support.Log;
import dev.once.support.MisuseException;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Objects;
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

    private final NodeState node;
    private @Nullable ConfigurableListableBeanFactory beans;
    private @Nullable DefaultOnceCache cache;
    private @Nullable JsonCodec json;
    private volatile @Nullable RedisLink link;

    public RedisCluster(ClusterSettings settings) {
        node = NodeState.of(settings);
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
        node.outbox().add(change);
        RedisLink connected = link;
        if (connected != null) {
            connected.syncer().prompt();
        }
    }

    @Override
    public boolean awaitPublished() {
        try {
            node.outbox()
                    .confirmed(pending -> true)
                    .get(node.settings().timeout().toNanos(), TimeUnit.NANOSECONDS);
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
        return node.health().status(node.outbox().size());
    }

    @Override
    public synchronized Function<MethodGroup, RemoteStore> remote(Policy policy, String signature, Type valueType) {
        if (json == null) {
            json = ValueCodec.availableJson(Objects.requireNonNull(beans).getBeanClassLoader());
        }
        ValueCodec values = new ValueCodec(json, valueType);
        String identity = signature + " " + TypeShape.of(valueType);
        return method -> new RedisResultStore(() -> link, new SharedMethod(method, policy, identity, values));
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
        SyncLoop syncer = new SyncLoop(node, scripts, factory, local);
        link = new RedisLink(node, new RedisWorkers(scripts, node), syncer, local.catalog());
        syncer.start();
    }

    @Override
    public void stop() {
        RedisLink connected = link;
        if (connected == null) {
            return;
        }
        if (!awaitPublished()) {
            Log.warn("Once stops with " + node.outbox().size() + " changes that Redis never got. Other nodes may hold "
                    + "results that this one flushed: flush again there");
        }
        link = null;
        connected.syncer().stop();
        connected.redis().close(node.settings().timeout());
    }

    @Override
    public boolean isRunning() {
        return link != null;
    }

    /** After the connection factory starts, and before the web server and message listeners do. */
    @Override
    public int getPhase() {
        return 1;
    }
}
