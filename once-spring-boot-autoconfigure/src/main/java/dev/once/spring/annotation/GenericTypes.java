package dev.once.spring.annotation;

import java.lang.reflect.Type;
import java.util.stream.Stream;
import org.springframework.core.ResolvableType;

/** Writes a type with its variables replaced, for libraries that do not know Spring's {@link ResolvableType}. */
public final class GenericTypes {

    private static final int MAX_DEPTH = 16;

    private GenericTypes() {}

    public static Type resolved(ResolvableType type) {
        return resolve(type, 0).getType();
    }

    private static ResolvableType resolve(ResolvableType type, int depth) {
        if (type.isArray()) {
            ResolvableType component = resolve(type.getComponentType(), depth + 1);
            return ResolvableType.forClass(component.toClass().arrayType());
        }
        if (!type.hasGenerics() || depth == MAX_DEPTH) {
            return ResolvableType.forClass(type.toClass());
        }
        return ResolvableType.forClassWithGenerics(
                type.toClass(),
                Stream.of(type.getGenerics())
                        .map(each -> resolve(each, depth + 1))
                        .toArray(ResolvableType[]::new));
    }
}
