package dev.once.integration.redis.codec;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;

/** Describes a value type down to its fields, so that a node never reads what a different form of it wrote. */
public final class TypeShape {

    private static final int MAX_DEPTH = 64;

    private final StringBuilder shape = new StringBuilder();
    private final Set<String> seen = new HashSet<>();

    private TypeShape() {}

    /** Throws {@link IllegalArgumentException} if reading the type would take a class name, or a guess, from the JSON. */
    public static String of(Type type) {
        if (type == Object.class) {
            throw new IllegalArgumentException(
                    "needs a concrete return type, but has Object or an unresolved type variable");
        }
        TypeShape walk = new TypeShape();
        walk.describe(ResolvableType.forType(type), 0);
        return walk.shape.toString();
    }

    private void describe(ResolvableType type, int depth) {
        Class<?> raw = type.toClass();
        if (depth > MAX_DEPTH) {
            throw new IllegalArgumentException("cannot describe " + raw.getName() + ", whose type nests without end");
        }
        if (type.isArray()) {
            describe(type.getComponentType(), depth + 1);
            shape.append("[]");
            return;
        }
        requireConcrete(raw);
        shape.append(raw.getName());
        if (!seen.add(type.toString())) {
            return;
        }
        for (ResolvableType generic : type.getGenerics()) {
            shape.append('<');
            describe(generic, depth + 1);
            shape.append('>');
        }
        if (raw.isEnum()) {
            shape.append(Stream.of(raw.getEnumConstants())
                    .map(each -> ((Enum<?>) each).name())
                    .sorted()
                    .toList());
        } else if (!isJdk(raw) && !SpringDataPaging.TYPES.contains(raw)) {
            describeMembers(type, depth);
        }
    }

    private void describeMembers(ResolvableType type, int depth) {
        shape.append('{');
        for (Class<?> each = type.toClass(); !isJdk(each); each = each.getSuperclass()) {
            shape.append(jsonAnnotations(each));
            Stream.of(each.getInterfaces()).forEach(TypeShape::jsonAnnotations);
            Stream.of(each.getDeclaredConstructors())
                    .flatMap(c -> Stream.of(c.getParameters()))
                    .forEach(TypeShape::jsonAnnotations);
            Stream.of(each.getDeclaredMethods())
                    .filter(method -> !jsonAnnotations(method).isEmpty())
                    .map(method -> method.getName() + jsonAnnotations(method))
                    .sorted()
                    .forEach(shape::append);
            for (Field field :
                    stateOf(each).sorted(Comparator.comparing(Field::getName)).toList()) {
                shape.append(field.getName()).append(jsonAnnotations(field)).append(':');
                describe(ResolvableType.forField(field, type), depth + 1);
                shape.append(';');
            }
            if (isJdk(each.getSuperclass()) && each.getSuperclass().getTypeParameters().length > 0) {
                describe(type.as(each.getSuperclass()), depth + 1);
            }
        }
        shape.append('}');
    }

    /** The fields of one class that JSON may hold. */
    private static Stream<Field> stateOf(Class<?> type) {
        return Stream.of(type.getDeclaredFields())
                .filter(field -> !Modifier.isStatic(field.getModifiers())
                        && !Modifier.isTransient(field.getModifiers())
                        && !field.isSynthetic());
    }

    static boolean isJdk(Class<?> type) {
        return type.isPrimitive() || type.getName().startsWith("java.");
    }

    private static void requireConcrete(Class<?> type) {
        if (type == Class.class) {
            throw new IllegalArgumentException("never lets Redis choose a class, but the result holds a Class");
        }
        boolean known = type.isPrimitive()
                || type.isEnum()
                || type == ZoneId.class
                || SpringDataPaging.TYPES.contains(type)
                || (isJdk(type) && (Iterable.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type)));
        if (Modifier.isAbstract(type.getModifiers()) && !known) {
            throw new IllegalArgumentException(
                    "needs concrete types, but the result holds the abstract " + type.getName());
        }
    }

    private static String jsonAnnotations(AnnotatedElement element) {
        return MergedAnnotations.from(element).stream()
                .filter(annotation -> annotation.getType().getName().matches("(com\\.fasterxml|tools)\\.jackson\\..*"))
                .map(annotation -> {
                    String name = annotation.getType().getSimpleName();
                    if (name.equals("JsonTypeInfo")) {
                        throw new IllegalArgumentException(
                                "never lets Redis choose a class, but " + element + " has @JsonTypeInfo");
                    }
                    StringBuilder text = new StringBuilder("@" + name);
                    new TreeMap<>(annotation.filterDefaultValues().asMap(MergedAnnotation.Adapt.CLASS_TO_STRING))
                            .forEach(
                                    (key, value) -> text.append(key).append(Arrays.deepToString(new Object[] {value})));
                    return text.toString();
                })
                .sorted()
                .collect(Collectors.joining());
    }
}
