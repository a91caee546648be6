package dev.once.cluster;

import dev.once.aop.MisuseException;
import dev.once.core.Change;
import dev.once.core.Cluster;
import dev.once.core.Control;
import dev.once.core.Log;
import dev.once.core.MemoMethod;
import dev.once.core.Policy;
import dev.once.core.Remote;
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

    private record Link(Redis redis, Syncer syncer) {}

    private final Node node;
    private @Nullable ConfigurableListableBeanFactory beans;
    private @Nullable Control control;
    private @Nullable Json json;
    private volatile @Nullable Link link;

    public RedisCluster(ClusterSettings settings) {
        node = Node.of(settings);
    }

    @Override
    public void setBeanFactory(BeanFactory factory) {
        beans = (ConfigurableListableBeanFactory) factory;
    }

    @Override
    public void attach(Control local) {
        control = local;
    }

    @Override
    public void announce(Change change) {
        node.outbox().add(change);
        Link connected = link;
        if (connected != null) {
            connected.syncer().prompt();
        }
    }

    @Override
    public boolean awaitPublished() {
        try {
            node.outbox().confirmed(field -> true).get(node.settings().timeout().toNanos(), TimeUnit.NANOSECONDS);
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
    public synchronized Function<MemoMethod, Remote> remote(Policy policy, String signature, Type valueType) {
        if (json == null) {
            json = Json.available(Objects.requireNonNull(beans).getBeanClassLoader());
        }
        Values values = new Values(json, valueType);
        String identity = signature + " " + TypeShape.of(valueType);
        return method -> new SharedResults(node, this::redis, method, policy, identity, values);
    }

    private @Nullable Redis redis() {
        Link connected = link;
        return connected == null ? null : connected.redis();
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
        Redis redis = new Redis(factory, node.health());
        Syncer syncer = new Syncer(node, redis, factory, Objects.requireNonNull(control));
        link = new Link(redis, syncer);
        syncer.start();
    }

    @Override
    public void stop() {
        Link connected = link;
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
