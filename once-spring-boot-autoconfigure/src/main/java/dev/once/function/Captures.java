package dev.once.function;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the values that a lambda, method reference or class holds, through handles made once per class. */
final class Captures {

    private static final MethodType READER = MethodType.methodType(Object.class, Object.class);
    private static final @Nullable Object[] NONE = {};

    private final MethodHandle[] readers;
    private final int self;

    /** Throws {@link IllegalAccessException} if a field is closed to this library. */
    Captures(Class<?> body, Class<?> caller) throws IllegalAccessException {
        List<Field> fields = new ArrayList<>();
        for (Class<?> type = body; type != null; type = type.getSuperclass()) {
            // A Kotlin lambda's base class holds its arity, which is no captured value.
            if (!type.getName().startsWith("kotlin.jvm.internal.Lambda")) {
                Arrays.stream(type.getDeclaredFields())
                        .filter(f -> !Modifier.isStatic(f.getModifiers()))
                        .forEach(fields::add);
            }
        }
        readers = new MethodHandle[fields.size()];
        int found = -1;
        for (int i = 0; i < readers.length; i++) {
            Field field = fields.get(i);
            if (!field.trySetAccessible()) {
                throw new IllegalAccessException(field.getDeclaringClass().getPackageName());
            }
            readers[i] = reader(field);
            boolean enclosing = field.getName().startsWith("this$");
            if (caller.isAssignableFrom(field.getType()) && (found < 0 || enclosing)) {
                found = i;
            }
        }
        self = found;
    }

    private static MethodHandle reader(Field field) throws IllegalAccessException {
        MethodHandle reader = MethodHandles.lookup().unreflectGetter(field);
        // Kotlin captures a var as a box, and the box is the same object whatever it holds.
        if (field.getType().getName().startsWith("kotlin.jvm.internal.Ref$")) {
            reader = MethodHandles.filterReturnValue(
                    reader,
                    MethodHandles.lookup().unreflectGetter(field.getType().getFields()[0]));
        }
        return reader.asType(READER);
    }

    int count() {
        return readers.length;
    }

    /** The index of the captured instance of the calling class, or -1. */
    int self() {
        return self;
    }

    @Nullable
    Object read(Object body, int index) throws Throwable {
        return (Object) readers[index].invokeExact(body);
    }

    @Nullable
    Object[] readAll(Object body) throws Throwable {
        @Nullable Object[] values = readers.length == 0 ? NONE : new Object[readers.length];
        for (int i = 0; i < values.length; i++) {
            values[i] = read(body, i);
        }
        return values;
    }
}
