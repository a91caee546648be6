package dev.once.integration.security;

import dev.once.core.key.UserKey;
import dev.once.core.spi.VaryByResolver;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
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

    private final Map<Class<?>, Method[]> getters = new ConcurrentHashMap<>();

    /** The key of a signed-in user, or {@code null} for any other. */
    @Nullable
    Object of(@Nullable Authentication user) {
        if (user == null || !user.isAuthenticated() || user instanceof AnonymousAuthenticationToken) {
            return null;
        }
        try {
            return keyOf(user);
        } catch (RuntimeException unknownUser) {
            // A name, a role or an attribute may be a lazy association whose session has closed.
            return null;
        }
    }

    private @Nullable Object keyOf(Authentication user) {
        String name = user.getName();
        if (!StringUtils.hasLength(name)) {
            return null;
        }
        Object[] authorities = user.getAuthorities().toArray(new Object[0]);
        boolean texts = true;
        for (int i = 0; i < authorities.length; i++) {
            String text = ((GrantedAuthority) authorities[i]).getAuthority();
            // An authority with no text is a complex one, and stands for itself.
            authorities[i] = text != null ? text : authorities[i];
            texts &= text != null;
        }
        List<String> issuers = withIssuers(withIssuers(List.of(), user), user.getPrincipal());
        return texts
                ? new UserKey(name, authorities, issuers)
                : List.of(name, new HashSet<>(Arrays.asList(authorities)), Set.copyOf(issuers));
    }

    /** As {@link #of}, but no user and an anonymous one are values too. */
    @Nullable
    Object ofAny(@Nullable Authentication user) {
        if (user == null) {
            return VaryByResolver.Absent.NONE;
        }
        return user instanceof AnonymousAuthenticationToken ? VaryByResolver.Absent.ANONYMOUS : of(user);
    }

    private List<String> withIssuers(List<String> known, @Nullable Object source) {
        if (source == null) {
            return known;
        }
        Method[] own = getters.get(source.getClass());
        List<String> issuers = known;
        for (Method getter : own != null ? own : getters.computeIfAbsent(source.getClass(), UserKeys::gettersOf)) {
            Object value = ReflectionUtils.invokeMethod(getter, source);
            Object issuer = value instanceof Map<?, ?> claims ? claims.get("iss") : value;
            if (issuer != null) {
                issuers = new ArrayList<>(issuers);
                issuers.add(issuer.toString());
            }
        }
        return issuers;
    }

    /** An entity is a local user, and its getters may load lazily. */
    private static Method[] gettersOf(Class<?> type) {
        if (MergedAnnotations.from(type, MergedAnnotations.SearchStrategy.SUPERCLASS)
                .isPresent("jakarta.persistence.Entity")) {
            return new Method[0];
        }
        return ISSUER_GETTERS.stream()
                .flatMap(name -> Stream.ofNullable(ClassUtils.getMethodIfAvailable(type, name, new Class<?>[0])))
                .filter(method ->
                        method.getReturnType() == String.class || Map.class.isAssignableFrom(method.getReturnType()))
                .filter(Method::trySetAccessible)
                .toArray(Method[]::new);
    }
}
