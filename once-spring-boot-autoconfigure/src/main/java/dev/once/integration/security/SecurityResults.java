package dev.once.integration.security;

import dev.once.OnceScope;
import dev.once.core.result.Copying;
import dev.once.core.result.Finding;
import dev.once.core.result.ResultRule;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.authorization.method.AuthorizeReturnObject;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.CredentialsContainer;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.util.ReflectionUtils;

/** The results that Spring Security edits after a memoized method has returned them. */
public final class SecurityResults implements ResultRule {

    private static final List<Class<?>> USERS =
            List.of(UserDetails.class, Authentication.class, CredentialsContainer.class);

    @Override
    public Copying copying(Method method, Class<?> beanType, boolean woven, List<Class<?>> returned) {
        // The first edits collections at any depth. The second edits only the result, which on a proxy is a copy
        // already.
        if (has(AuthorizeReturnObject.class, method, beanType) || (woven && has(PostFilter.class, method, beanType))) {
            return Copying.ALWAYS;
        }
        return returned.stream().flatMap(SecurityResults::withFields).anyMatch(SecurityResults::isUser)
                ? Copying.IF_EDITED
                : Copying.FOR_ENTITIES;
    }

    @Override
    public @Nullable Finding inspect(Object part, int depth, OnceScope scope) {
        // Whoever gets a result that holds the caller's context can read the user from it.
        WatchedSecurityContext.countRead(part);
        boolean erased = part instanceof CredentialsContainer && depth <= (part instanceof UserDetails ? 1 : 0);
        return erased
                ? new Finding(
                        Finding.Kind.EDITED,
                        "credentials",
                        "returned a " + part.getClass().getName() + ", whose password Spring Security erases at "
                                + "sign-in, so it is not memoized. Say copy = true")
                : null;
    }

    private static boolean has(Class<? extends Annotation> annotation, Method method, Class<?> beanType) {
        return AnnotatedElementUtils.hasAnnotation(method, annotation)
                || AnnotatedElementUtils.hasAnnotation(beanType, annotation);
    }

    private static Stream<Class<?>> withFields(Class<?> type) {
        List<Class<?>> types = new ArrayList<>(List.of(type));
        try {
            ReflectionUtils.doWithFields(
                    type, field -> types.add(field.getType()), field -> !Modifier.isStatic(field.getModifiers()));
        } catch (IllegalStateException absentFieldType) {
            return Stream.of(type);
        }
        return types.stream();
    }

    private static boolean isUser(Class<?> type) {
        return USERS.stream().anyMatch(user -> user.isAssignableFrom(type));
    }
}
