package dev.once.function;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.OnceException;
import dev.once.core.control.GlobalRegistry;
import dev.once.core.key.Keys;
import dev.once.core.run.BlockingCaller;
import dev.once.core.run.CachedMethod;
import dev.once.core.run.HitPath;
import dev.once.core.spi.Call;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.store.Entry;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.Policy;
import dev.once.core.store.ResultStore;
import dev.once.core.store.TransactionCheck;
import dev.once.core.structure.SizeEstimator;
import dev.once.core.support.MethodOrigin;
import dev.once.core.support.StackFrames;
import dev.once.core.support.Warnings;
import java.lang.StackWalker.StackFrame;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One place that calls {@link Memo#once}. The body's class stands for it, since each lambda has a class of its own. */
final class CallSite {

    /** Stands in a key for the owner, which the key must not keep alive or compare with {@code equals}. */
    private enum Marker {
        OWNER
    }

    private record Current(CachedMethod cachedMethod, int version) {}

    private static final ClassValue<CallSite> SITES = new ClassValue<>() {
        @Override
        protected CallSite computeValue(Class<?> body) {
            return new CallSite(body, StackFrames.callerOf(Memo.class));
        }
    };

    private final MethodOrigin origin;
    private final Captures captures;
    private final boolean opaqueLambda;
    private volatile @Nullable Current current;
    private volatile @Nullable Object onlyInstance;

    private CallSite(Class<?> body, StackFrame frame) {
        origin = new MethodOrigin(StackFrames.describe(frame), body.getName(), false, true);
        try {
            captures = new Captures(body, frame.getDeclaringClass());
        } catch (IllegalAccessException e) {
            throw unreadable("Open package " + e.getMessage()
                    + " to Once, with \"opens\" in its module or with --add-opens, or pass a lambda of your own");
        }
        opaqueLambda = body.isSynthetic() && captures.count() == 0;
    }

    static CallSite of(Supplier<?> body) {
        return SITES.get(Objects.requireNonNull(body, "Memo.once needs a body").getClass());
    }

    @SuppressWarnings({"unchecked", "NullAway"}) // The call site's results all came from bodies of this class.
    <T extends @Nullable Object> T call(@Nullable Object given, Supplier<T> body) {
        try {
            CachedMethod cachedMethod = cachedMethod();
            Object owner = given != null || captures.self() < 0 ? given : captures.read(body, captures.self());
            ResultStore store = cachedMethod.overload().stores().of(owner == null ? this : owner);
            Object key = key(body, owner, cachedMethod.group().warnings());
            Entry entry = HitPath.find(store, key, TransactionCheck.UNKNOWN);
            return (T)
                    (entry != null
                            ? entry.value()
                            : BlockingCaller.call(cachedMethod, store, key, new Body(body, key)));
        } catch (Throwable failure) {
            throw CallSite.<RuntimeException>asThrown(failure);
        }
    }

    private Object key(Supplier<?> body, @Nullable Object owner, Warnings warnings) throws Throwable {
        if (opaqueLambda && body != onlyInstance) {
            requireNoHiddenCaptures(body);
        }
        if (captures.count() == 1) {
            return Keys.ofOne(mask(captures.read(body, 0), owner), warnings);
        }
        if (captures.count() == 2 && owner != null && captures.read(body, 0) == owner) {
            // The usual case, "this" and one argument, needs no array. A scalar never equals the key of two values.
            Object value = mask(captures.read(body, 1), owner);
            return Keys.ofOne(value, warnings);
        }
        @Nullable Object[] values = captures.readAll(body);
        for (int i = 0; i < values.length; i++) {
            values[i] = mask(values[i], owner);
        }
        return Keys.of(values, warnings);
    }

    private static @Nullable Object mask(@Nullable Object value, @Nullable Object owner) {
        return value != null && value == owner ? Marker.OWNER : value;
    }

    /**
     * The JVM makes one instance of a lambda that captures nothing. A second instance with no fields means that they
     * are hidden from reflection, as in a native image.
     */
    private synchronized void requireNoHiddenCaptures(Supplier<?> body) {
        if (onlyInstance == null) {
            onlyInstance = body;
        } else if (onlyInstance != body && System.getProperty("org.graalvm.nativeimage.imagecode") != null) {
            throw unreadable("Register the lambda's fields for reflection, or use @Once");
        }
    }

    /** This call site under the settings of the newest context. Its results stay unless those settings have changed. */
    private CachedMethod cachedMethod() {
        Current known = current;
        return known != null && known.version() == GlobalRegistry.version() ? known.cachedMethod() : adopt();
    }

    private synchronized CachedMethod adopt() {
        int version = GlobalRegistry.version();
        String bean = origin.frame().getClassName();
        String method = origin.frame().getMethodName();
        GlobalRegistry.Host host = GlobalRegistry.host();
        Policy policy = host.policy(bean, method);
        Current known = current;
        CachedMethod cachedMethod = known == null ? null : known.cachedMethod();
        if (cachedMethod == null || !cachedMethod.policy().equals(policy)) {
            MethodGroup group = GlobalRegistry.METHODS.method(bean, method, policy);
            if (cachedMethod != null) {
                group.retire(cachedMethod.overload());
            }
            cachedMethod = CachedMethod.ofFunction(
                    group.newOverload(policy, origin, Ticker.systemTicker()), GlobalRegistry.SERVICES);
        }
        cachedMethod.overload().keepWithin(host.budget(), new SizeEstimator(host.entities()));
        current = new Current(cachedMethod, version);
        return cachedMethod;
    }

    private OnceException unreadable(String fix) {
        return StackFrames.DEFAULT.exception(
                origin.frame().getClassName(),
                origin.frame().getMethodName(),
                origin,
                "gave Memo.once a body whose captured values cannot be read",
                fix);
    }

    /** Kotlin bodies throw checked exceptions, and those too reach the caller as thrown. */
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    private static <X extends Throwable> X asThrown(Throwable failure) throws X {
        throw (X) failure;
    }

    private record Body(Supplier<?> body, Object key) implements Call {

        @Override
        public @Nullable Object proceed() {
            return body.get();
        }

        @Override
        public Object key(@Nullable SubscriberContext subscriber) {
            return key;
        }
    }
}
