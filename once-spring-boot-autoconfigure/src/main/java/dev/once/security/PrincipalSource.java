package dev.once.security;

import dev.once.core.spi.VaryBySource;
import java.lang.reflect.Method;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;
import org.springframework.util.function.SingletonSupplier;

/** {@code varyBy = "principal"}: name, authorities and any issuer, since two issuers may use one name for two people. */
public final class PrincipalSource implements VaryBySource, BeanFactoryAware {

    /** How Spring Security's OAuth2 and SAML types show who vouched for a user. They are optional, hence by name. */
    private static final List<String> ISSUER_GETTERS = List.of(
            "getClaims",
            "getAttributes",
            "getTokenAttributes",
            "getAuthorizedClientRegistrationId",
            "getRelyingPartyRegistrationId");

    private Supplier<@Nullable SecurityContextHolderStrategy> ownStrategy = () -> null;
    private final Map<Class<?>, List<Method>> getters = new ConcurrentHashMap<>();

    /** An application's own strategy bean replaces the static holder, as it does for Spring Security. */
    @Override
    public void setBeanFactory(BeanFactory beans) {
        Supplier<Optional<SecurityContextHolderStrategy>> bean = SingletonSupplier.of(() -> Optional.ofNullable(
                beans.getBeanProvider(SecurityContextHolderStrategy.class).getIfUnique()));
        ownStrategy = () -> bean.get().orElse(null);
    }

    @Override
    public String name() {
        return "principal";
    }

    @Override
    public @Nullable Object current() {
        SecurityContextHolderStrategy own = ownStrategy.get();
        return from(own != null ? own.getContext() : SecurityContextHolder.getContext());
    }

    @Override
    public Object contextKey() {
        return SecurityContext.class;
    }

    @Override
    public @Nullable Object from(Object source) {
        Authentication user = ((SecurityContext) source).getAuthentication();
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
        addIssuers(user, issuers);
        addIssuers(user.getPrincipal(), issuers);
        return List.of(user.getName(), authorities, issuers);
    }

    private void addIssuers(@Nullable Object source, Set<String> issuers) {
        if (source == null) {
            return;
        }
        for (Method getter : getters.computeIfAbsent(source.getClass(), PrincipalSource::gettersOf)) {
            Object value = ReflectionUtils.invokeMethod(getter, source);
            Object issuer = value instanceof Map<?, ?> claims ? claims.get("iss") : value;
            if (issuer != null) {
                issuers.add(issuer.toString());
            }
        }
    }

    private static List<Method> gettersOf(Class<?> type) {
        return ISSUER_GETTERS.stream()
                .flatMap(name -> Stream.ofNullable(ClassUtils.getMethodIfAvailable(type, name, new Class<?>[0])))
                .filter(method ->
                        method.getReturnType() == String.class || Map.class.isAssignableFrom(method.getReturnType()))
                .filter(Method::trySetAccessible)
                .toList();
    }
}
