package dev.once.core.control;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.core.flush.TransactionResolver;
import dev.once.core.spi.PersistenceContexts;
import dev.once.core.spi.RunListener;
import dev.once.core.spi.RunServices;
import dev.once.core.spi.RunTracer;
import dev.once.core.spi.SubscriberTransactions;
import dev.once.core.spi.VaryByResolver;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.MemoryBudget;
import dev.once.core.store.Policy;
import dev.once.core.structure.EntitySupport;
import dev.once.core.support.BackgroundThreads;
import dev.once.core.support.StackFrames;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** What outlives a context: the registry of functions and of woven objects that are no beans. */
public final class GlobalRegistry {

    /** A context, as far as a function is concerned. */
    public interface Host {

        Host NONE = new Host() {};

        default Policy policy(String bean, String method) {
            return Policy.plain(Policy.DEFAULT_MAX_SIZE, null, null);
        }

        default MemoryBudget budget() {
            return MemoryBudget.byDefault();
        }

        default EntitySupport entities() {
            return EntitySupport.NONE;
        }

        default List<VaryByResolver> varyByResolvers() {
            return List.of();
        }

        default RunListener listener() {
            return RunListener.NONE;
        }

        default RunTracer tracer() {
            return RunTracer.NONE;
        }
    }

    public static final MethodRegistry METHODS = new MethodRegistry();

    /** Looks the host up on each use, so that a function's overload holds no context. */
    public static final RunServices SERVICES = new RunServices(
            Ticker.systemTicker(),
            TransactionResolver.NONE,
            null,
            () -> host().varyByResolvers(),
            new BackgroundThreads(() -> null),
            new RunListener() {
                @Override
                public void ran(
                        MemoizedOverload overload,
                        long nanos,
                        boolean traceable,
                        @Nullable Map<String, String> context) {
                    host().listener().ran(overload, nanos, traceable, context);
                }

                @Override
                public StackFrames callers() {
                    return host().listener().callers();
                }
            },
            (method, subscriber) -> host().tracer().trace(method, subscriber),
            SubscriberTransactions.NONE,
            PersistenceContexts.NONE,
            null,
            false);

    private static final List<Host> HOSTS = new ArrayList<>();
    private static volatile Host host = Host.NONE;
    private static final AtomicInteger VERSION = new AtomicInteger();

    private GlobalRegistry() {}

    /** The open context that started last. */
    public static Host host() {
        return host;
    }

    /** Changes whenever the host does. */
    public static int version() {
        return VERSION.get();
    }

    public static synchronized void attach(Host context) {
        HOSTS.add(context);
        choose();
    }

    public static synchronized void detach(Host context) {
        HOSTS.remove(context);
        choose();
    }

    private static void choose() {
        host = HOSTS.isEmpty() ? Host.NONE : HOSTS.get(HOSTS.size() - 1);
        VERSION.incrementAndGet();
    }
}
