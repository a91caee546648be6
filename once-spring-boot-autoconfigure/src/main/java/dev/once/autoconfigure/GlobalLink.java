package dev.once.autoconfigure;

import dev.once.core.control.DefaultOnceCache;
import dev.once.core.control.GlobalRegistry;
import dev.once.core.spi.RunListener;
import dev.once.core.spi.RunTracer;
import dev.once.core.spi.VaryByResolver;
import dev.once.core.store.MemoryBudget;
import dev.once.core.store.Policy;
import dev.once.core.structure.EntitySupport;
import dev.once.spring.annotation.PolicyResolver;
import dev.once.spring.config.OnceProperties;
import dev.once.spring.weaving.WovenAdviceLocator;
import java.util.List;

/** Applies a context's settings and switches to what the whole JVM shares: functions, and woven objects that are no beans. */
final class GlobalLink {

    /** What functions take from this context. */
    record Host(
            OnceProperties properties,
            RunListener listener,
            RunTracer tracer,
            EntitySupport entities,
            List<VaryByResolver> varyByResolvers)
            implements GlobalRegistry.Host {

        @Override
        public Policy policy(String bean, String method) {
            return PolicyResolver.ofFunction(properties, bean, method);
        }

        @Override
        public MemoryBudget budget() {
            return MemoryBudget.of(properties.maxMemory().bytes());
        }
    }

    private final DefaultOnceCache cache;
    private final Host host;
    private final WovenAdviceLocator woven;
    private Runnable stopWatching = () -> {};

    GlobalLink(DefaultOnceCache cache, Host host, WovenAdviceLocator woven) {
        this.cache = cache;
        this.host = host;
        this.woven = woven;
    }

    synchronized void open() {
        woven.open();
        if (!host.properties().enabled()) {
            cache.configureOff("");
        }
        stopWatching = cache.catalog().watch(method -> {
            if (!host.properties().enabled(method.bean())) {
                cache.configureOff(method.bean());
            }
        });
        GlobalRegistry.attach(host);
    }

    /** Puts this context before all others that are open, as a test needs for the one that it runs in. */
    synchronized void takeOver() {
        close();
        open();
        cache.applySwitchesGlobally();
    }

    /** Leaves nothing switched off for others while this context waits in the cache of test contexts. */
    synchronized void pause() {
        stopWatching.run();
        cache.releaseGlobalSwitches();
    }

    synchronized void close() {
        stopWatching.run();
        GlobalRegistry.detach(host);
        woven.close();
    }
}
