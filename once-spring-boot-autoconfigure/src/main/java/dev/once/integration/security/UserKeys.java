package dev.once.integration.security;

import dev.once.core.key.UserKey;
import dev.once.core.spi.VaryByResolver;
import dev.once.core.support.Types;
import dev.once.core.support.Warnings;
import dev.once.spring.key.PlainValues;
import dev.once.spring.key.ValueShapes;
import java.security.Principal;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.security.authentication.AbstractAuthenticationToken;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.AuthenticatedPrincipal;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.authority.SimpleGrantedAuthority;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/**
 * A user as part of a key: the name, the authorities, and a digest of all else that may tell two users of one name apart.
 * That is a token's claims, and the values in whatever is of the application's own class.
 */
final class UserKeys {

    /** Most of these types are in optional jars, hence by name. */
    private static final ValueShapes.Library SPRING_SECURITY = new ValueShapes.Library(
            "org.springframework.security.",
            List.of(
                    "getClaims",
                    "getAttributes",
                    "getTokenAttributes",
                    "getDn",
                    "getSource",
                    "getAuthorizedClientRegistrationId",
                    "getRelyingPartyRegistrationId"),
            List.of("getUsername", "getPrincipal", "getAuthority", "getAuthorities"));

    private static final Pattern OBJECT_TO_STRING = Pattern.compile("(.+)@\\p{XDigit}{1,8}");

    private final Warnings warnings = new Warnings("A principal of class");
    private final ValueShapes shapes;

    UserKeys(ListableBeanFactory beans) {
        shapes = new ValueShapes(beans, SPRING_SECURITY);
    }

    /** The key of a signed-in user, or {@code null} for any other. */
    @Nullable
    Object of(@Nullable Authentication user, @Nullable SecurityContext context) {
        return user == null || user instanceof AnonymousAuthenticationToken ? null : ofAny(user, context);
    }

    /** As {@link #of}, but no user and an anonymous one are values too. */
    @Nullable
    Object ofAny(@Nullable Authentication user, @Nullable SecurityContext context) {
        SecurityContext own = context == null || WatchedSecurityContext.canStandInFor(context) ? null : context;
        try {
            if (user == null || user instanceof AnonymousAuthenticationToken) {
                return absent(user, own);
            }
            return user.isAuthenticated() ? signedIn(user, own) : null;
        } catch (PlainValues.UnreadableException e) {
            return unknown(user == null ? own : user.getPrincipal(), String.valueOf(e.getMessage()));
        } catch (RuntimeException | LinkageError | StackOverflowError unknownUser) {
            // A name or a role may be a lazy association whose session has closed.
            return null;
        }
    }

    private Object absent(@Nullable Authentication guest, @Nullable SecurityContext context) {
        Object absent = guest == null ? VaryByResolver.Absent.NONE : VaryByResolver.Absent.ANONYMOUS;
        if (context == null && (guest == null || isBare(guest))) {
            return absent;
        }
        PlainValues values = new PlainValues(shapes, true).add("context", context, guest);
        if (guest != null) {
            addIdentity(values, guest).add("details", unlessBare(guest.getDetails()));
        }
        return values.isEmpty() ? absent : List.of(absent, values.digest());
    }

    private @Nullable Object signedIn(Authentication user, @Nullable SecurityContext context) {
        String name = user.getName();
        Collection<? extends GrantedAuthority> granted = user.getAuthorities();
        Object[] authorities = granted.toArray(new Object[0]);
        boolean texts = true;
        boolean bare = context == null && isBare(user);
        for (int i = 0; i < authorities.length; i++) {
            GrantedAuthority authority = (GrantedAuthority) authorities[i];
            String text = authority.getAuthority();
            // An authority with no text is a complex one, and stands for itself.
            authorities[i] = text != null ? text : authority;
            texts &= text != null;
            bare &= isBare(authority);
        }
        if (bare && StringUtils.hasLength(name)) {
            return key(name, authorities, texts, List.of());
        }
        Object principal = user.getPrincipal();
        boolean nameless = !StringUtils.hasLength(name) || isAddress(name, principal);
        boolean printed = isNamedByToString(user, principal);
        // With no real name, a token or a session id may be all that tells who this is.
        PlainValues values = addIdentity(new PlainValues(shapes, !nameless && !printed), user);
        if (nameless || (printed && values.metPassword())) {
            if (!values.hasValues()) {
                return unknown(principal, "has neither a name nor a plain value");
            }
            name = "";
        }
        values.add("details", unlessBare(user.getDetails())).add("context", context, user);
        Set<GrantedAuthority> own = Collections.newSetFromMap(new IdentityHashMap<>());
        granted.stream().filter(each -> !isBare(each)).forEach(own::add);
        values.add("authorities", own, granted);
        return key(name, authorities, texts, values.isEmpty() ? List.of() : List.of(values.digest()));
    }

    private static Object key(String name, Object[] authorities, boolean texts, List<String> rest) {
        return texts
                ? new UserKey(name, authorities, rest)
                : List.of(name, new HashSet<>(Arrays.asList(authorities)), Set.copyOf(rest));
    }

    private PlainValues addIdentity(PlainValues values, Authentication user) {
        Object principal = user.getPrincipal();
        Object credentials = user.getCredentials();
        boolean isName =
                isText(principal) ? String.valueOf(principal).equals(user.getName()) : unlessBare(principal) == null;
        return values.add("principal", isName ? null : principal)
                .add("claims", credentials != principal && hasClaims(credentials) ? credentials : null)
                .add("authentication", user, principal, credentials, user.getDetails(), user.getAuthorities());
    }

    /** Whether the name and the authorities are all that there is to a user. This is the path of most hits. */
    private boolean isBare(Authentication user) {
        return (user.getClass() == UsernamePasswordAuthenticationToken.class || shapes.isBare(user))
                && isBare(user.getPrincipal())
                && unlessBare(user.getDetails()) == null
                && !hasClaims(user.getCredentials());
    }

    private boolean isBare(@Nullable Object part) {
        return part == null
                || isText(part)
                || part.getClass() == User.class
                || part.getClass() == SimpleGrantedAuthority.class
                || (part instanceof Enum<?> && part instanceof GrantedAuthority)
                || shapes.isBare(part);
    }

    private @Nullable Object unlessBare(@Nullable Object details) {
        return details == null || shapes.isBare(details) ? null : details;
    }

    private boolean hasClaims(@Nullable Object credentials) {
        return credentials != null && !(credentials instanceof String) && shapes.hasClaims(credentials);
    }

    /** Whether Spring Security, for lack of a name, takes the principal's {@code toString}. */
    private static boolean isNamedByToString(Authentication user, @Nullable Object principal) {
        boolean named = isText(principal)
                || principal instanceof UserDetails
                || principal instanceof AuthenticatedPrincipal
                || principal instanceof Principal;
        return !named
                && ClassUtils.getMethod(user.getClass(), "getName").getDeclaringClass()
                        == AbstractAuthenticationToken.class;
    }

    private static boolean isText(@Nullable Object part) {
        return part instanceof String || part instanceof Long || part instanceof Integer || part instanceof UUID;
    }

    /** Whether a name is what {@code Object.toString} gives for a principal, or for the object behind that proxy. */
    private static boolean isAddress(String name, @Nullable Object principal) {
        Matcher address = OBJECT_TO_STRING.matcher(name);
        return principal != null && address.matches() && Types.isAny(principal.getClass(), Set.of(address.group(1)));
    }

    private @Nullable Object unknown(@Nullable Object principal, String reason) {
        String type = principal == null ? "null" : principal.getClass().getName();
        warnings.once(
                type,
                type + " " + reason + ", so no result that depends on the user is cached for it. Sign in with a small "
                        + "principal that has a name or an id");
        return null;
    }
}
