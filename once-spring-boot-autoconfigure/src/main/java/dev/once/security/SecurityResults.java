package dev.once.security;

import dev.once.OnceScope;
import dev.once.core.result.Copying;
import dev.once.core.result.Finding;
import dev.once.core.result.ResultRule;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.authorization.method.AuthorizeReturnObject;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.CredentialsContainer;
import org.springframework.security.core.userdetails.UserDetails;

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
        return returned.stream().flatMap(SecurityResults::withComponents).anyMatch(SecurityResults::isUser)
                ? Copying.IF_EDITED
                : Copying.NEVER;
    }

    @Override
    public @Nullable Finding inspect(Object part, int depth, OnceScope scope) {
        return depth == 0 && part instanceof CredentialsContainer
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

    private static Stream<Class<?>> withComponents(Class<?> type) {
        return type.isRecord()
                ? Stream.concat(
                        Stream.of(type), Stream.of(type.getRecordComponents()).map(RecordComponent::getType))
                : Stream.of(type);
    }

    private static boolean isUser(Class<?> type) {
        return USERS.stream().anyMatch(user -> user.isAssignableFrom(type));
    }
}
