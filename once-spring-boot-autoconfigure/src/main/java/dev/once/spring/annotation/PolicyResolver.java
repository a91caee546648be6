package dev.once.spring.annotation;

import dev.once.Once;
import dev.once.OnceScope;
import dev.once.core.label.Tables;
import dev.once.core.label.Tag;
import dev.once.core.store.Policy;
import dev.once.core.support.Log;
import dev.once.core.support.Types;
import dev.once.spring.config.Durations;
import dev.once.spring.config.OnceProperties;
import dev.once.spring.config.PropertyBinder;
import dev.once.spring.config.TimeSetting;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.PlaceholderResolutionException;

/** Turns an annotation and the properties into a policy, and refuses combinations that cannot work. */
public final class PolicyResolver {

    private final OnceProperties.Defaults defaults;
    private final OnceProperties.Method overrides;
    private final OnceProperties properties;
    private final UnaryOperator<String> placeholders;
    private final FaultReporter faults;

    public PolicyResolver(
            OnceProperties properties,
            UnaryOperator<String> placeholders,
            String bean,
            String method,
            FaultReporter faults) {
        this.defaults = properties.defaults();
        this.overrides = properties.method(bean, method);
        this.properties = properties;
        this.placeholders = placeholders;
        this.faults = faults;
    }

    /** The policy of a function's call site, which has no annotation. It follows nothing, so it inherits no ttl. */
    public static Policy ofFunction(OnceProperties properties, String bean, String method) {
        OnceProperties.Defaults defaults = properties.defaults();
        OnceProperties.Method overrides = properties.method(bean, method);
        return Policy.plain(
                Objects.requireNonNullElse(overrides.maxSize(), defaults.maxSize()),
                duration(first(overrides.ttl(), defaults.ttl())),
                duration(first(overrides.maxWait(), defaults.maxWait())));
    }

    public Policy of(Once once, ReturnType returns) {
        long maxSize = maxSize(once.maxSize());
        TimeSetting ttl = first(overrides.ttl(), time("ttl", once.ttl()), defaults.ttl());
        Policy policy = new Policy(
                once.scope(),
                maxSize,
                duration(ttl),
                duration(first(overrides.refreshAfter(), time("refreshAfter", once.refreshAfter()))),
                duration(first(overrides.staleOnError(), time("staleOnError", once.staleOnError()))),
                duration(first(overrides.maxWait(), time("maxWait", once.maxWait()), defaults.maxWait())),
                once.transactional(),
                union(defaults.varyBy(), once.varyBy()),
                tags(once.tags(), faults),
                defaults.standalone() || once.standalone(),
                union(defaults.sharedAcross(), once.sharedAcross()),
                defaults.copy() || once.copy(),
                ignoredTables(once),
                ttlMode(ttl),
                new Policy.EarlyEnd(once.expires(), defaults.jitter(), duration(defaults.replicaLag())),
                verifyRate(returns));
        checkTimes(policy);
        checkScope(policy, returns);
        return policy;
    }

    public static List<String> tags(String[] tags, FaultReporter faults) {
        for (String tag : tags) {
            if (tag.isBlank() || tagName(tag).contains(",") || !tag.equals(tag.strip())) {
                faults.add(
                        "tags must be names without commas or outer spaces, but one is \"" + tag + "\"",
                        "Write several as {\"a\", \"b\"}");
            }
        }
        return Stream.of(tags).map(PolicyResolver::tagName).distinct().toList();
    }

    /** A plain tag as it is, and one with expressions as its family, such as {@code product:*}. */
    public static String tagName(String tag) {
        int expression = tag.indexOf("#{");
        return expression < 0 ? tag : new Tag(tag.substring(0, expression), true).name();
    }

    /** Never checks a {@code void} method, a resource or a {@code Flux}: that would repeat a side effect, leak, or have no one result. */
    private double verifyRate(ReturnType returns) {
        Double own = overrides.verifyRate();
        if (returns.isVoid()
                || (returns.async() != null && returns.async().isMany())
                || Types.isResourceType(returns.value().toClass())
                || (own != null && own == 0)) {
            return 0;
        }
        return properties.verifiesTests()
                ? 1
                : Objects.requireNonNullElse(own, properties.verify().rate());
    }

    private List<String> ignoredTables(Once once) {
        for (String table : once.ignoreTables()) {
            if (table.isBlank()
                    || table.contains(",")
                    || (table.contains(Tables.ALL) && !table.strip().equals(Tables.ALL))) {
                faults.add(
                        "ignoreTables must name tables, or be \"*\" for all, but one is \"" + table + "\"",
                        "Write several as {\"a\", \"b\"}");
            }
        }
        return union(defaults.ignoreTables(), once.ignoreTables()).stream()
                .map(Tables::plainName)
                .distinct()
                .toList();
    }

    private long maxSize(long declared) {
        boolean unset = declared == Long.MIN_VALUE;
        if (!unset && declared < 1) {
            faults.add("maxSize must be at least 1, but is " + declared, "Raise it, or leave it out for the default");
        }
        return Objects.requireNonNullElse(overrides.maxSize(), unset ? defaults.maxSize() : declared);
    }

    private @Nullable TimeSetting time(String attribute, String declared) {
        boolean isTtl = attribute.equals("ttl");
        String text = declared;
        try {
            text = placeholders.apply(declared).strip();
            if (text.isEmpty()) {
                return null;
            }
            return isTtl ? TimeSetting.ofTtl(text) : TimeSetting.of(text);
        } catch (IllegalArgumentException e) {
            // The placeholder that failed may be in another property's value, and only the exception names it.
            String fix = e instanceof PlaceholderResolutionException
                    ? "Define that property: " + Log.clean(String.valueOf(e.getMessage()), 300)
                    : PropertyBinder.hiddenCause(text).orElse("Write a number and one of ms, s, m, h and d");
            faults.add(attribute + " must be " + Durations.EXPECTED + ", but is \"" + Log.clean(text, 100) + "\"", fix);
            // A stand-in, so that this fault causes no further ones.
            return new TimeSetting(Duration.ofSeconds(isTtl ? Long.MAX_VALUE : 1), false);
        }
    }

    private static @Nullable TimeSetting first(@Nullable TimeSetting... strongestFirst) {
        return Stream.of(strongestFirst).filter(Objects::nonNull).findFirst().orElse(null);
    }

    private static @Nullable Duration duration(@Nullable TimeSetting setting) {
        return setting == null ? null : setting.duration();
    }

    private static Policy.TtlMode ttlMode(@Nullable TimeSetting ttl) {
        if (ttl == null) {
            return Policy.TtlMode.UNSET;
        }
        return ttl.inherit() ? Policy.TtlMode.INHERIT : Policy.TtlMode.SET;
    }

    private static List<String> union(List<String> defaults, String[] declared) {
        return Stream.concat(defaults.stream(), Stream.of(declared).map(String::strip))
                .distinct()
                .toList();
    }

    private void checkTimes(Policy policy) {
        Duration ttl = policy.ttl();
        Duration refreshAfter = policy.refreshAfter();
        if (policy.staleOnError() != null && ttl == null && !policy.inheritsTtl()) {
            faults.add("staleOnError counts from expiry, but there is no ttl", "Set a ttl");
        }
        if (refreshAfter == null) {
            return;
        }
        if (ttl != null && refreshAfter.compareTo(ttl) >= 0) {
            faults.add("refreshAfter must be shorter than the ttl " + ttl + ", but is " + refreshAfter, "Shorten it");
        }
        if (policy.scope() == OnceScope.REQUEST || policy.scope() == OnceScope.TRANSACTION) {
            faults.add(
                    "refreshAfter runs without a caller's context, so it cannot have scope " + policy.scope(),
                    "Remove refreshAfter");
        }
    }

    private void checkScope(Policy policy, ReturnType returns) {
        if (policy.scope() == OnceScope.TRANSACTION && returns.isDeferred()) {
            faults.add(
                    "scope TRANSACTION cannot work on a publisher or suspending function",
                    "Use scope REQUEST or INSTANCE");
        }
        if (policy.scope() == OnceScope.TRANSACTION && !policy.transactional()) {
            faults.add("scope TRANSACTION contradicts transactional = false", "Remove one of them");
        }
        if (policy.scope() != OnceScope.CLUSTER) {
            return;
        }
        if (policy.inheritsTtl()) {
            faults.add(
                    "scope CLUSTER needs a duration as its ttl, but has \"inherit\"", "Set one, such as ttl = \"10m\"");
        } else if (policy.ttl() == null) {
            faults.add("scope CLUSTER needs a ttl, but has none", "Set one, such as ttl = \"10m\"");
        }
        List<String> threadBound = policy.varyBy().stream()
                .filter(name ->
                        !returns.isDeferred() || !List.of("principal", "locale").contains(name))
                .toList();
        if (returns.async() != null && !threadBound.isEmpty()) {
            faults.add(
                    "with scope CLUSTER an async body starts on another thread, so it cannot have varyBy "
                            + threadBound,
                    "Pass those values as arguments");
        }
    }
}
