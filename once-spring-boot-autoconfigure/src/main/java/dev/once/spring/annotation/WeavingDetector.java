package dev.once.spring.annotation;

import dev.once.Once;
import dev.once.OnceFlush;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;

/** Tells what the AspectJ weaver can reach, and what it has reached. */
public final class WeavingDetector {

    public static final String HOW =
            "Start the JVM with -javaagent:aspectjweaver.jar and let your aop.xml include the class, "
                    + "or weave at compile time with once-spring-boot-autoconfigure as an aspect library";

    private static final List<Class<? extends Annotation>> ANNOTATIONS =
            List.of(Once.class, OnceFlush.class, OnceFlush.List.class);

    private WeavingDetector() {}

    /** Whether the aspect's pointcut matches. An inherited annotation and a suspending function need the proxy. */
    static boolean isWeavable(AnnotatedMethod declared) {
        Method method = declared.method();
        return !Modifier.isAbstract(method.getModifiers())
                && !declared.isSuspending()
                && Arrays.stream(method.getDeclaredAnnotations())
                        .map(Annotation::annotationType)
                        .anyMatch(type -> ANNOTATIONS.contains(type)
                                || ANNOTATIONS.stream().anyMatch(type::isAnnotationPresent));
    }

    /** Around advice moves a method's body into a sibling. Other aspects do that too, so the aspect must be named. */
    static boolean isWoven(AnnotatedMethod declared) {
        Class<?> type = declared.method().getDeclaringClass();
        String sibling = declared.method().getName() + "_aroundBody";
        return isWeavable(declared)
                && Arrays.stream(type.getDeclaredMethods())
                        .anyMatch(method -> method.getName().startsWith(sibling))
                && (hasAgent() || !isCompiledByWeaver(type) || namesAspect(classFile(type)));
    }

    public static boolean runsInOwnWritingTransaction(AnnotatedMethod declared, Class<?> type) {
        return Stream.of(declared.method(), type)
                .map(each -> MergedAnnotations.from(each, SearchStrategy.TYPE_HIERARCHY)
                        .get("org.springframework.transaction.annotation.Transactional"))
                .filter(MergedAnnotation::isPresent)
                .findFirst()
                .filter(transactional -> !transactional.getBoolean("readOnly"))
                .isPresent();
    }

    /** Whether anything can have been woven, for an application whose beans do not show it. */
    public static boolean isPresent(List<String> packages, @Nullable ClassLoader loader) {
        if (hasAgent()) {
            return true;
        }
        try {
            for (String name : packages) {
                String pattern = "classpath*:" + name.replace('.', '/') + "/**/*.class";
                for (Resource file : new PathMatchingResourcePatternResolver(loader).getResources(pattern)) {
                    if (namesAspect(file.getContentAsString(StandardCharsets.ISO_8859_1))) {
                        return true;
                    }
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return false;
    }

    private static boolean isCompiledByWeaver(Class<?> type) {
        return classFile(type).contains("_aroundBody");
    }

    private static boolean namesAspect(String classFile) {
        return classFile.contains("dev/once/spring/weaving/OnceAspect");
    }

    private static String classFile(Class<?> type) {
        try (InputStream file = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
            return file == null ? "" : new String(file.readAllBytes(), StandardCharsets.ISO_8859_1);
        } catch (IOException e) {
            return "";
        }
    }

    private static boolean hasAgent() {
        try {
            Class.forName("org.aspectj.weaver.loadtime.Agent", true, ClassLoader.getSystemClassLoader())
                    .getMethod("getInstrumentation")
                    .invoke(null);
            return true;
        } catch (ReflectiveOperationException | LinkageError e) {
            return false;
        }
    }
}
