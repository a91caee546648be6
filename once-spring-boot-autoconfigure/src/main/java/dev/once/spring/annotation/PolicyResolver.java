package dev.once.spring.annotation;

import dev.once.Once;
import dev.once.OnceScope;
import dev.once.core.store.Policy;
import dev.once.support.Durations;
import dev.once.support.Log;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns an annotation and the properties into a policy, and refuses combinations that cannot work. */
public final class PolicyResolver {

    private final Settings settings;
    private final UnaryOperator<String> placeholders;
    private final String bean;
    private final String method;
    private final FaultReporter faults;

    public PolicyResolver(
            Settings settings, UnaryOperator<String> placeholders, String bean, String method, FaultReporter faults) {
        this.settings = settings;
        this.placeholders = placeholders;
        this.bean = bean;
        this.method = method;
        this.faults = faults;
    }

    /** The policy of a function's call site, which has properties and no annotation. */
    public static Policy ofFunction(Settings settings, String bean, String method) {
        PolicyResolver policies =
                new PolicyResolver(settings, text -> text, bean, method, new FaultReporter(new ArrayList<>(), bean));
        return Policy.plain(
                policies.maxSize(Long.MIN_VALUE),
                policies.duration("ttl", "ttl", ""),
                policies.duration("maxWait", "max-wait", ""));
    }

    public Policy of(Once once, ReturnType returns) {
        Policy policy = new Policy(
                once.scope(),
                maxSize(once.maxSize()),
                duration("ttl", "ttl", once.ttl()),
                duration("refreshAfter", "refresh-after", once.refreshAfter()),
                duration("staleOnError", "stale-on-error", once.staleOnError()),
                duration("maxWait", "max-wait", once.maxWait()),
                once.transactional(),
                Stream.concat(
                                settings.varyBy().stream(),
                                Stream.of(once.varyBy()).map(String::strip))
                        .distinct()
                        .toList(),
                tags(once.tags(), faults));
        checkTimes(policy);
        checkScope(policy, returns);
        return policy;
    }

    public static List<String> tags(String[] tags, FaultReporter faults) {
        for (String tag : tags) {
            if (tag.isBlank() || tag.contains(",") || !tag.equals(tag.strip())) {
                faults.add(
                        "tags must be names without commas or outer spaces, but one is \"" + tag + "\"",
                        "Write several as {\"a\", \"b\"}");
            }
        }
        return Stream.of(tags).distinct().toList();
    }

    private long maxSize(long declared) {
        boolean unset = declared == Long.MIN_VALUE;
        if (!unset && declared < 1) {
            faults.add("maxSize must be at least 1, but is " + declared, "Raise it, or leave it out for the default");
        }
        String text = choose("max-size", unset ? "" : Long.toString(declared));
        return text == null ? Policy.DEFAULT_MAX_SIZE : Long.parseLong(text);
    }

    private @Nullable Duration duration(String attribute, String property, String declared) {
        String resolved = declared;
        try {
            resolved = placeholders.apply(declared).strip();
            if (!resolved.isEmpty()) {
                Durations.parse(resolved);
            }
        } catch (IllegalArgumentException e) {
            faults.add(
                    attribute + " must be " + Durations.EXPECTED + ", but is \"" + Log.clean(resolved, 100) + "\"",
                    resolved.contains("${") ? "Define that property" : "Write a number and one of ms, s, m, h and d");
            // A stand-in, so that this fault causes no further ones.
            return Duration.ofSeconds(attribute.equals("ttl") ? Long.MAX_VALUE : 1);
        }
        String text = choose(property, resolved);
        return text == null ? null : Durations.parse(text);
    }

    private @Nullable String choose(String property, String declared) {
        String override = settings.override(bean, method, property);
        if (override != null) {
            return override;
        }
        return declared.isEmpty() ? settings.fallback(property) : declared;
    }

    private void checkTimes(Policy policy) {
        Duration ttl = policy.ttl();
        Duration refreshAfter = policy.refreshAfter();
        if (policy.staleOnError() != null && ttl == null) {
            faults.add("staleOnError counts from expiry, but there is no ttl", "Set a ttl");
        }
        if (refreshAfter == null) {
            return;
        }
        if (ttl != null && refreshAfter.compareTo(ttl) >= 0) {
            faults.add("refreshAfter must be shorter than the ttl " + ttl + ", but is " + refreshAfter, "Shorten it");
        }
        if (!policy.varyBy().isEmpty()) {
            faults.add(
                    "refreshAfter runs without a caller's context, so it cannot have varyBy " + policy.varyBy(),
                    settings.varyBy().isEmpty() ? "Use a ttl alone" : "Use a ttl alone, or drop once.defaults.vary-by");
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
                    "scope TRANSACTION cannot work on a publisher or suspending function, as reactive transactions are not seen",
                    "Use scope REQUEST or INSTANCE");
        }
        if (policy.scope() == OnceScope.TRANSACTION && !policy.transactional()) {
            faults.add("scope TRANSACTION contradicts transactional = false", "Remove one of them");
        }
        if (policy.scope() != OnceScope.CLUSTER) {
            return;
        }
        if (policy.ttl() == null) {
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
