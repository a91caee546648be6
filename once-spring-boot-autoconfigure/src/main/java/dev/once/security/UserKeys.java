package dev.once.security;

import dev.once.core.spi.VaryBySource;
import java.lang.reflect.Method;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

/** A user as part of a key: name, authorities and any issuer, since two issuers may use one name for two people. */
final class UserKeys {

    /** How Spring Security's OAuth2 and SAML types show who vouched for a user. They are optional, hence by name. */
    private static final List<String> ISSUER_GETTERS = List.of(
            "getClaims",
            "getAttributes",
            "getTokenAttributes",
            "getAuthorizedClientRegistrationId",
            "getRelyingPartyRegistrationId");

    private final Map<Class<?>, List<Method>> getters = new ConcurrentHashMap<>();

    /** The key of a signed-in user, or {@code null} for any other. */
    @Nullable
    Object of(@Nullable Authentication user) {
        if (user == null
                || !user.isAuthenticated()
                || user instanceof AnonymousAuthenticationToken
                || !StringUtils.hasLength(user.getName())) {
            return null;
        }
        // An authority with no text is a complex one, and stands for itself.
        Set<Object> authorities = user.getAuthorities().stream()
                .map(authority -> Objects.<Object>requireNonNullElse(authority.getAuthority(), authority))
                .collect(Collectors.toSet());
        Set<String> issuers = new HashSet<>();
        try {
            addIssuers(user, issuers);
            addIssuers(user.getPrincipal(), issuers);
        } catch (RuntimeException unknownIssuer) {
            return null;
        }
        return List.of(user.getName(), authorities, issuers);
    }

    /** As {@link #of}, but no user and an anonymous one are values too. */
    @Nullable
    Object ofAny(@Nullable Authentication user) {
        if (user == null) {
            return VaryBySource.Absent.NONE;
        }
        return user instanceof AnonymousAuthenticationToken ? VaryBySource.Absent.ANONYMOUS : of(user);
    }

    private void addIssuers(@Nullable Object source, Set<String> issuers) {
        if (source == null) {
            return;
        }
        for (Method getter : getters.computeIfAbsent(source.getClass(), UserKeys::gettersOf)) {
            Object value = ReflectionUtils.invokeMethod(getter, source);
            Object issuer = value instanceof Map<?, ?> claims ? claims.get("iss") : value;
            if (issuer != null) {
                issuers.add(issuer.toString());
            }
        }
    }

    /** An entity is a local user, and its getters may load lazily. */
    private static List<Method> gettersOf(Class<?> type) {
        if (MergedAnnotations.from(type, MergedAnnotations.SearchStrategy.SUPERCLASS)
                .isPresent("jakarta.persistence.Entity")) {
            return List.of();
        }
        return ISSUER_GETTERS.stream()
                .flatMap(name -> Stream.ofNullable(ClassUtils.getMethodIfAvailable(type, name, new Class<?>[0])))
                .filter(method ->
                        method.getReturnType() == String.class || Map.class.isAssignableFrom(method.getReturnType()))
                .filter(Method::trySetAccessible)
                .toList();
    }
}
