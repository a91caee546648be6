package dev.once.integration.redis;

import dev.once.core.support.Digests;
import dev.once.core.support.Types;
import dev.once.core.support.Warnings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.springframework.util.ClassUtils;

/** Names the build whose code made a {@code CLUSTER} value. Another build may compute otherwise, so it passes over that value. */
public final class BuildNames {

    private final String configured;
    private final Supplier<String> described;

    /**
     * Takes {@code once.cluster.build}, and what the application says of its own build. Either may be empty. The second is asked
     * only when the application runs, since beans hold it.
     */
    public BuildNames(String configured, Supplier<String> described) {
        this.configured = configured;
        this.described = described;
    }

    /** The name for a bean's values. The class counts beside a commit or version, which an edit may have left as it was. */
    String of(Class<?> beanType, Warnings warnings) {
        String build = configured.isEmpty() ? described.get() + digestOfCode(beanType) : configured;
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
        Set<Class<?>> types = new HashSet<>(ClassUtils.getAllInterfacesForClassAsSet(beanType));
        for (Class<?> type = beanType; type != null; type = type.getSuperclass()) {
            types.add(type);
        }
        return types.stream()
                .filter(type -> !Types.isJdk(type))
                .map(BuildNames::digestOfFile)
                .sorted()
                .collect(Collectors.joining());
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
