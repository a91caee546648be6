package dev.once.benchmarks;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.AnnotationVisitor;
import org.springframework.asm.ClassWriter;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.Type;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.util.ClassUtils;
import org.springframework.util.FileSystemUtils;

/** Many distinct bean classes, as class files on disk like an application's. Each has five methods. */
final class BeanClasses implements AutoCloseable {

    private static final int METHODS = 5;

    private final Path directory = Files.createTempDirectory("once-beans");
    private final URLClassLoader loader =
            new URLClassLoader(new URL[] {directory.toUri().toURL()}, BeanClasses.class.getClassLoader());
    private final int count;

    /** The first {@code annotated} classes have the annotation on their first method. */
    BeanClasses(int count, int annotated, Class<?> annotation) throws IOException {
        this.count = count;
        Path folder = Files.createDirectory(directory.resolve("generated"));
        for (int i = 0; i < count; i++) {
            Files.write(folder.resolve("Bean" + i + ".class"), write(i, i < annotated ? annotation : null));
        }
    }

    static String name(int index) {
        return "bean" + index;
    }

    /** The names of the first beans, with commas between them. */
    static String names(int count) {
        return IntStream.range(0, count).mapToObj(BeanClasses::name).collect(Collectors.joining(","));
    }

    void register(GenericApplicationContext context) {
        context.setClassLoader(loader);
        context.getBeanFactory().setBeanClassLoader(loader);
        for (int i = 0; i < count; i++) {
            context.registerBean(name(i), ClassUtils.resolveClassName("generated.Bean" + i, loader));
        }
    }

    /** Calls the first method of a bean. */
    static Object call(Object bean, String argument) {
        try {
            return bean.getClass().getMethod("method0", String.class).invoke(bean, argument);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("A generated bean cannot be called", e);
        }
    }

    private static byte[] write(int index, @Nullable Class<?> annotation) {
        ClassWriter type = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        type.visit(Opcodes.V17, Opcodes.ACC_PUBLIC, "generated/Bean" + index, null, "java/lang/Object", null);
        MethodVisitor constructor = type.visitMethod(Opcodes.ACC_PUBLIC, "<init>", "()V", null, null);
        constructor.visitVarInsn(Opcodes.ALOAD, 0);
        constructor.visitMethodInsn(Opcodes.INVOKESPECIAL, "java/lang/Object", "<init>", "()V", false);
        constructor.visitInsn(Opcodes.RETURN);
        constructor.visitMaxs(0, 0);
        for (int i = 0; i < METHODS; i++) {
            MethodVisitor method = type.visitMethod(
                    Opcodes.ACC_PUBLIC, "method" + i, "(Ljava/lang/String;)Ljava/lang/String;", null, null);
            if (i == 0 && annotation != null) {
                annotate(method, annotation, name(index));
            }
            method.visitVarInsn(Opcodes.ALOAD, 1);
            method.visitInsn(Opcodes.ARETURN);
            method.visitMaxs(0, 0);
        }
        return type.toByteArray();
    }

    private static void annotate(MethodVisitor method, Class<?> annotation, String cache) {
        AnnotationVisitor attributes = method.visitAnnotation(Type.getDescriptor(annotation), true);
        if (annotation == Cacheable.class) {
            AnnotationVisitor names = attributes.visitArray("cacheNames");
            names.visit(null, cache);
            names.visitEnd();
        }
        attributes.visitEnd();
    }

    @Override
    public void close() throws IOException {
        loader.close();
        FileSystemUtils.deleteRecursively(directory);
    }
}
