package dev.once.spring.annotation;

import dev.once.core.support.StackFrames;
import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.asm.Type;

/** Reads class files for calls that an object makes to its own annotated methods. */
public final class SelfCallFinder extends ClassVisitor {

    /** {@code caller} is a class and method, as in the source. */
    public record SelfCall(String caller, AnnotatedMethod callee) {}

    private final Class<?> type;
    private final String className;
    private final List<AnnotatedMethod> annotated;
    private final Set<SelfCall> found;

    private SelfCallFinder(Class<?> type, String className, List<AnnotatedMethod> annotated, Set<SelfCall> found) {
        super(SpringAsmInfo.ASM_VERSION);
        this.type = type;
        this.className = className;
        this.annotated = annotated;
        this.found = found;
    }

    public static Set<SelfCall> find(Class<?> bean, List<AnnotatedMethod> annotated) {
        Set<SelfCall> found = new LinkedHashSet<>();
        for (Class<?> type : AnnotationScanner.hierarchy(bean)) {
            new SelfCallFinder(type, Type.getInternalName(type), annotated, found).read();
        }
        return found;
    }

    private void read() {
        try (InputStream file = type.getResourceAsStream("/" + className + ".class")) {
            if (file != null) {
                new ClassReader(file).accept(this, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
            }
        } catch (IOException | RuntimeException e) {
            // The warning is a courtesy, so a file that cannot be read is skipped.
            return;
        }
    }

    private boolean isInner() {
        return !className.equals(Type.getInternalName(type));
    }

    @Override
    public void visitInnerClass(String name, @Nullable String outer, @Nullable String simpleName, int access) {
        if (name.startsWith(className + "$") && name.indexOf('$', className.length() + 1) < 0) {
            new SelfCallFinder(type, name, annotated, found).read();
        }
    }

    @Override
    public @Nullable MethodVisitor visitMethod(
            int access, String name, String descriptor, @Nullable String signature, String @Nullable [] exceptions) {
        // Kotlin compiles lambdas and suspending bodies to static methods that take the object first.
        boolean takesThis = (access & Opcodes.ACC_STATIC) == 0
                || ((name.contains("$lambda") || name.endsWith("$suspendImpl"))
                        && descriptor.startsWith("(L" + className + ";"));
        if (!takesThis || (access & Opcodes.ACC_BRIDGE) != 0) {
            return null;
        }
        return new ThisTracker(!isInner(), Type.getDescriptor(type), (callee, calleeDescriptor, isSuper) -> {
            // An override that calls super is inside the advice already.
            if (!(isSuper && callee.equals(name))) {
                note(StackFrames.sourceName(name), callee, calleeDescriptor);
            }
        });
    }

    private void note(String caller, String name, String descriptor) {
        for (AnnotatedMethod declared : annotated) {
            if (declared.variants().stream()
                    .anyMatch(m -> m.getName().equals(name)
                            && Type.getMethodDescriptor(m).equals(descriptor))) {
                found.add(new SelfCall(className.replace('/', '.') + "." + caller, declared));
            }
        }
    }
}
