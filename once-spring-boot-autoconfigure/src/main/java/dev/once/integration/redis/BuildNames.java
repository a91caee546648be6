package dev.once.integration.redis;

import dev.once.core.support.Digests;
import dev.once.core.support.Types;
import dev.once.core.support.Warnings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.util.ClassUtils;

/** Names the build whose code made a {@code CLUSTER} value. Another build may compute otherwise, so it passes over that value. */
public final class BuildNames {

    private final String configured;
    private final Function<BeanFactory, String> described;

    /**
     * Takes {@code once.cluster.build}, and what the application says of its own build. Either may be empty. The second is asked
     * only when the application runs, since beans hold it.
     */
    public BuildNames(String configured, Function<BeanFactory, String> described) {
        this.configured = configured;
        this.described = described;
    }

    /** The name for a bean's values. The class counts beside a commit or version, which an edit may have left as it was. */
    String of(Class<?> beanType, BeanFactory beans, Warnings warnings) {
        String build = configured.isEmpty() ? described.apply(beans) + digestOfCode(beanType) : configured;
        if (build.isEmpty()) {
            warnings.oncePerBean(
                    "build",
                    "shares no result with other nodes, because Once cannot tell whether they run the same code. Set once.cluster.build");
            build = UUID.randomUUID().toString();
        }
        return Long.toHexString(Digests.of(build));
    }

    /** Nothing if there is no class file to read, as in a native image. */
    private static String digestOfCode(Class<?> beanType) {
        return withSupertypes(beanType)
                .distinct()
                .map(BuildNames::digestOfFile)
                .sorted()
                .collect(Collectors.joining());
    }

    private static Stream<Class<?>> withSupertypes(@Nullable Class<?> type) {
        if (type == null || Types.isJdk(type)) {
            return Stream.empty();
        }
        Stream<Class<?>> above = Stream.concat(
                withSupertypes(type.getSuperclass()),
                Stream.of(type.getInterfaces()).flatMap(BuildNames::withSupertypes));
        return Stream.concat(Stream.of(type), above);
    }

    private static String digestOfFile(Class<?> type) {
        try (InputStream file = type.getResourceAsStream(ClassUtils.getClassFileName(type))) {
            return file == null
                    ? ""
                    : Long.toHexString(Digests.of(new String(file.readAllBytes(), StandardCharsets.ISO_8859_1)));
        } catch (IOException e) {
            return "";
        }
    }
}
