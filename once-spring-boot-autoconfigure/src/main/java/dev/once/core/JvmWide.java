package dev.once.core;

import com.github.benmanes.caffeine.cache.Ticker;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** What outlives a context: the registry of functions and of woven objects that are no beans. */
public final class JvmWide {

    /** A context, as far as a function is concerned. */
    public interface Host {

        Host NONE = new Host() {};

        default Policy policy(String bean, String method) {
            return Policy.plain(Policy.DEFAULT_MAX_SIZE, null, null);
        }

        default RunWatcher watcher() {
            return RunWatcher.NONE;
        }
    }

    public static final Registry REGISTRY = new Registry();

    /** Looks the host up on each use, so that a function's site holds no context. */
    public static final Facilities FACILITIES =
            new Facilities(Ticker.systemTicker(), Transactions.NONE, new Background(() -> null), new RunWatcher() {
                @Override
                public void ran(Site site, long nanos, boolean traceable, @Nullable Map<String, String> context) {
                    host().watcher().ran(site, nanos, traceable, context);
                }

                @Override
                public Callers callers() {
                    return host().watcher().callers();
                }
            });

    private static final List<Host> HOSTS = new ArrayList<>();
    private static volatile Host host = Host.NONE;
    private static final AtomicInteger VERSION = new AtomicInteger();

    private JvmWide() {}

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
