package dev.once.spring.annotation;

import dev.once.core.run.AsyncReturnType;
import dev.once.core.structure.ObjectFields;
import dev.once.core.support.Types;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.core.ResolvableType;
import org.springframework.core.io.InputStreamResource;
import org.springframework.util.ClassUtils;

/**
 * What a method returns.
 *
 * @param async its family, or {@code null} for a blocking method
 * @param value the type of what is stored: the outcome, not its wrapper
 */
public record ReturnType(@Nullable AsyncReturnType async, ResolvableType value) {

    private static final int MAX_TYPES = 500;
    private static final String MONO = "reactor.core.publisher.Mono";

    private static final Set<String> UNSUPPORTED = Set.of(
            "java.util.concurrent.Future",
            "java.util.concurrent.CompletionStage",
            "java.util.concurrent.Flow$Publisher",
            "org.reactivestreams.Publisher",
            "kotlinx.coroutines.flow.Flow",
            "kotlinx.coroutines.Job",
            "io.reactivex.rxjava3.core.SingleSource",
            "io.reactivex.rxjava3.core.MaybeSource",
            "io.reactivex.rxjava3.core.ObservableSource",
            "io.reactivex.rxjava3.core.CompletableSource",
            "io.smallrye.mutiny.Uni",
            "org.springframework.web.context.request.async.DeferredResult");

    public static ReturnType of(
            AnnotatedMethod declared, Class<?> type, List<AsyncReturnType> families, FaultReporter faults) {
        ResolvableType returned =
                ResolvableType.forMethodParameter(new MethodParameter(declared.method(), -1).withContainingClass(type));
        Class<?> wrapper = declared.isSuspending() ? coroutineCarrier(type, faults) : returned.toClass();
        AsyncReturnType async = families.stream()
                .filter(family -> family.supports(wrapper))
                .findFirst()
                .orElse(null);
        ResolvableType value = async == null || declared.isSuspending() ? returned : returned.getGeneric(0);
        if (Types.isAny(value.toClass(), UNSUPPORTED)) {
            faults.add(
                    "the outcome of a " + value.toClass().getName() + " cannot be followed",
                    "Return a value, or a CompletableFuture, CompletionStage, Mono or Flux of one");
        }
        return new ReturnType(async, value);
    }

    /** Spring's proxies hand a suspending function to their advice as a Mono. */
    private static Class<?> coroutineCarrier(Class<?> type, FaultReporter faults) {
        ClassLoader loader = type.getClassLoader();
        if (ClassUtils.isPresent("kotlinx.coroutines.reactor.MonoKt", loader)
                && ClassUtils.isPresent("kotlin.reflect.full.KClasses", loader)) {
            return ClassUtils.resolveClassName(MONO, loader);
        }
        faults.add(
                "a suspending function needs libraries that are absent",
                "Add kotlinx-coroutines-reactor and kotlin-reflect");
        return Object.class;
    }

    boolean isDeferred() {
        return async != null && async.isDeferred();
    }

    /** The type of a stored entry. */
    public ResolvableType stored() {
        return async != null && async.isMany() ? ResolvableType.forClassWithGenerics(List.class, value) : value;
    }

    /** Refuses a result that cannot be shared. */
    public void check(FaultReporter faults) {
        parts(value, 0)
                .filter(part -> Types.isSingleUse(part) || part == InputStreamResource.class)
                .findFirst()
                .ifPresent(part -> faults.add(
                        "the result must be reusable, but a " + part.getName() + " can be read only once",
                        "Return a List, a String or a byte[]"));
    }

    /** The declared type of the result, and those that it holds. */
    public List<Class<?>> parts() {
        return parts(value, 0).toList();
    }

    /** Whether the type names a JPA entity: itself, in its generics, or in the fields of those at any depth. */
    public boolean holdsEntity() {
        Deque<Class<?>> open = new ArrayDeque<>(parts());
        Set<Class<?>> seen = new HashSet<>();
        for (Class<?> type = open.poll(); type != null && seen.size() < MAX_TYPES; type = open.poll()) {
            if (Stream.of(type.getAnnotations())
                    .anyMatch(each -> each.annotationType().getName().equals("jakarta.persistence.Entity"))) {
                return true;
            }
            if (seen.add(type) && !Types.isResourceType(type)) {
                addFieldTypes(type, open);
            }
        }
        return false;
    }

    private static void addFieldTypes(Class<?> type, Collection<Class<?>> types) {
        try {
            ObjectFields.of(type)
                    .readable()
                    .forEach(field -> parts(ResolvableType.forField(field), 0).forEach(types::add));
        } catch (TypeNotPresentException | LinkageError absent) {
            // A field's generics name a class of an optional library, so no result holds one.
            return;
        }
    }

    /** A type and those that it holds. A function holds none: it makes them anew. */
    private static Stream<Class<?>> parts(ResolvableType type, int depth) {
        Class<?> raw = type.toClass();
        // A type such as Enum<E> names itself, so the descent is bounded.
        if (depth == 4
                || raw == Class.class
                || raw.isAnnotationPresent(FunctionalInterface.class)
                || raw.getName().startsWith("kotlin.jvm.functions.")) {
            return Stream.of(raw);
        }
        Stream<ResolvableType> held =
                type.isArray() ? Stream.of(type.getComponentType()) : Stream.of(type.getGenerics());
        return Stream.concat(Stream.of(raw), held.flatMap(part -> parts(part, depth + 1)));
    }

    public boolean isVoid() {
        return Set.of("void", "java.lang.Void", "kotlin.Unit")
                .contains(value.toClass().getName());
    }
}
