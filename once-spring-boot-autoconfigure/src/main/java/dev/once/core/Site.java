package dev.once.core;

import dev.once.OnceException;
import org.jspecify.annotations.Nullable;

/** One overload of a memoized method, or one call site of a function: its settings and its stores. */
public final class Site {

    /**
     * Where a site is in the code.
     *
     * @param frame the memoized method
     * @param inline whether that method is on the stack outside Once, as with weaving and functions
     */
    public record Origin(StackTraceElement frame, boolean inline) {}

    private final MemoMethod method;
    private final Policy policy;
    private final Origin origin;
    private final Facilities facilities;
    private final @Nullable Scope scope;
    private final @Nullable Remote remote;
    private final @Nullable Lifetime lifetime;
    private final long maxWait;
    private final Owners owners = new Owners(this);

    Site(
            MemoMethod method,
            Policy policy,
            Origin origin,
            Facilities facilities,
            @Nullable Scope scope,
            @Nullable Remote remote) {
        this.method = method;
        this.policy = policy;
        this.origin = origin;
        this.facilities = facilities;
        this.scope = scope;
        this.remote = remote;
        this.lifetime = Lifetime.of(policy, facilities.ticker());
        this.maxWait = Policy.nanos(policy.maxWait());
    }

    public MemoMethod method() {
        return method;
    }

    public Policy policy() {
        return policy;
    }

    public Origin origin() {
        return origin;
    }

    /** The store of an owner that cannot hold one itself. It lasts until the owner is collected. */
    public Store storeOf(Object owner) {
        Store store = owners.find(owner);
        return store != null ? store : owners.keep(owner);
    }

    /** The store of an owner, for its proxy to hold. It dies with the proxy, even if a result points back at it. */
    public Store storeForProxyOf(Object owner) {
        return owners.lend(owner);
    }

    /** An exception about the current call. Neither text may hold an argument or a result. */
    public OnceException exception(String problem, String fix) {
        return facilities.watcher().callers().exception(method.bean(), method.name(), origin, problem, fix);
    }

    Facilities facilities() {
        return facilities;
    }

    @Nullable
    Scope scope() {
        return scope;
    }

    @Nullable
    Remote remote() {
        return remote;
    }

    @Nullable
    Lifetime lifetime() {
        return lifetime;
    }

    long maxWait() {
        return maxWait;
    }

    Owners owners() {
        return owners;
    }

    long now() {
        return facilities.ticker().read();
    }

    Entry newEntry(Object key, @Nullable Object value, long born) {
        return lifetime == null ? new Entry(key, value) : new TimedEntry(key, value, lifetime, born);
    }
}
