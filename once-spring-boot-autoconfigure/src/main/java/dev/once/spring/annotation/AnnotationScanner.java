package dev.once.spring.annotation;

import dev.once.Once;
import dev.once.OnceFlush;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.BridgeMethodResolver;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Finds the annotated methods of classes. Each class is read once. */
public final class AnnotationScanner {

    /** What overriding methods have in common. A private or static one overrides nothing, so it names its class. */
    private record Signature(
            String name,
            List<Class<?>> parameters,
            @Nullable Class<?> owner) {

        static Signature of(Method method, Class<?> type) {
            boolean virtual = !Modifier.isPrivate(method.getModifiers()) && !Modifier.isStatic(method.getModifiers());
            List<Class<?>> parameters = new ArrayList<>();
            for (int i = 0; i < method.getParameterCount(); i++) {
                parameters.add(
                        ResolvableType.forMethodParameter(method, i, type).resolve(method.getParameterTypes()[i]));
            }
            return new Signature(method.getName(), parameters, virtual ? null : method.getDeclaringClass());
        }
    }

    private final Map<Class<?>, Map<Signature, AnnotatedMethod>> byClass = new ConcurrentHashMap<>();
    private final Map<Class<?>, Set<String>> annotatedNames = new ConcurrentHashMap<>();

    public Collection<AnnotatedMethod> of(Class<?> type) {
        return read(ClassUtils.getUserClass(type)).values();
    }

    /** What is declared for a method, as called on an instance of a class. */
    public @Nullable AnnotatedMethod find(Class<?> type, Method method) {
        Class<?> user = ClassUtils.getUserClass(type);
        Map<Signature, AnnotatedMethod> all = read(user);
        if (all.keySet().stream().noneMatch(signature -> signature.name().equals(method.getName()))) {
            return null;
        }
        Method bridged = BridgeMethodResolver.findBridgedMethod(method);
        return all.values().stream()
                .filter(declared -> declared.variants().contains(bridged))
                .findFirst()
                .orElseGet(() -> all.get(Signature.of(bridged, user)));
    }

    /** A class, its superclasses and then its interfaces, as far as they can carry the annotations. */
    static List<Class<?>> hierarchy(Class<?> type) {
        List<Class<?>> all = new ArrayList<>();
        for (Class<?> each = type; each != null; each = each.getSuperclass()) {
            all.add(each);
        }
        for (int i = 0; i < all.size(); i++) {
            Arrays.stream(all.get(i).getInterfaces())
                    .filter(each -> !all.contains(each))
                    .forEach(all::add);
        }
        all.removeIf(each -> each.getClassLoader() == null || Proxy.isProxyClass(each));
        return all;
    }

    private Map<Signature, AnnotatedMethod> read(Class<?> type) {
        Map<Signature, AnnotatedMethod> known = byClass.get(type);
        if (known == null) {
            known = scan(type);
            byClass.put(type, known);
        }
        return known;
    }

    private Map<Signature, AnnotatedMethod> scan(Class<?> type) {
        List<Class<?>> hierarchy = hierarchy(type);
        Set<String> names = new HashSet<>();
        hierarchy.forEach(
                each -> names.addAll(annotatedNames.computeIfAbsent(each, AnnotationScanner::annotatedNames)));
        if (names.isEmpty()) {
            return Map.of();
        }
        Map<Signature, List<Method>> groups = new LinkedHashMap<>();
        hierarchy.stream()
                .flatMap(each -> methods(each)
                        .filter(m -> names.contains(m.getName()))
                        .sorted(Comparator.comparing(Method::toString)))
                .forEach(method ->
                        insert(groups.computeIfAbsent(Signature.of(method, type), any -> new ArrayList<>()), method));
        Map<Signature, AnnotatedMethod> declared = new LinkedHashMap<>();
        groups.forEach((signature, variants) -> {
            Method once =
                    variants.stream().filter(m -> once(m) != null).findFirst().orElse(variants.get(0));
            Method flush = variants.stream()
                    .filter(m -> !flushes(m).isEmpty())
                    .findFirst()
                    .orElse(once);
            if (once(once) != null || !flushes(flush).isEmpty()) {
                declared.put(signature, new AnnotatedMethod(variants, once(once), once, flushes(flush), flush));
            }
        });
        return declared;
    }

    /** Puts a method before those that it overrides. */
    private static void insert(List<Method> variants, Method method) {
        int index = 0;
        while (index < variants.size()
                && !variants.get(index).getDeclaringClass().isAssignableFrom(method.getDeclaringClass())) {
            index++;
        }
        variants.add(index, method);
    }

    private static Set<String> annotatedNames(Class<?> type) {
        return methods(type)
                .filter(method -> method.getDeclaredAnnotations().length > 0)
                .filter(method -> once(method) != null || !flushes(method).isEmpty())
                .map(Method::getName)
                .collect(Collectors.toUnmodifiableSet());
    }

    private static Stream<Method> methods(Class<?> type) {
        try {
            return Arrays.stream(ReflectionUtils.getDeclaredMethods(type))
                    .filter(method -> method.getDeclaringClass() == type && !method.isSynthetic());
        } catch (IllegalStateException | LinkageError e) {
            // A method names a class that is absent. Spring cannot proxy this one either.
            return Stream.empty();
        }
    }

    private static @Nullable Once once(Method method) {
        MergedAnnotation<Once> once = MergedAnnotations.from(method).get(Once.class);
        return once.isPresent() ? once.synthesize() : null;
    }

    private static List<OnceFlush> flushes(Method method) {
        return MergedAnnotations.from(method).stream(OnceFlush.class)
                .map(MergedAnnotation::synthesize)
                .toList();
    }
}
