package dev.once.autoconfigure;

import dev.once.spring.config.OnceProperties;
import dev.once.spring.expression.ExpressionRoot;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.BindingReflectionHintsRegistrar;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.aot.hint.TypeReference;
import org.springframework.context.i18n.LocaleContextHolder;

/** What a native image must keep: Caffeine picks a generated class for each kind of cache and node by name. */
final class OnceRuntimeHints implements RuntimeHintsRegistrar {

    /** The caches and nodes of results (bounded, with and without expiry) and of instances (weak), with superclasses. */
    private static final List<String> CAFFEINE_CLASSES = List.of(
            "SS", "SSMS", "SSMSA", "SSMSW", "PS", "PSMS", "PSW", "PSWMS", "WS", "WSMS", "WI", "FS", "FSMS", "FW");

    @Override
    @SuppressWarnings("removal") // The successor of DECLARED_FIELDS does not exist in Spring 6.2.
    public void registerHints(RuntimeHints hints, @Nullable ClassLoader loader) {
        for (String name : CAFFEINE_CLASSES) {
            hints.reflection()
                    .registerType(
                            TypeReference.of("com.github.benmanes.caffeine.cache." + name),
                            MemberCategory.INVOKE_DECLARED_CONSTRUCTORS,
                            MemberCategory.DECLARED_FIELDS);
        }
        hints.reflection().registerType(ExpressionRoot.class, MemberCategory.INVOKE_PUBLIC_METHODS);
        hints.reflection().registerType(LocaleContextHolder.class, MemberCategory.DECLARED_FIELDS);
        new BindingReflectionHintsRegistrar().registerReflectionHints(hints.reflection(), OnceProperties.class);
        hints.reflection()
                .registerTypeIfPresent(
                        loader,
                        "org.springframework.orm.jpa.AbstractEntityManagerFactoryBean",
                        MemberCategory.DECLARED_FIELDS);
        hints.reflection()
                .registerTypeIfPresent(
                        loader,
                        "org.springframework.transaction.support.TransactionSynchronizationManager",
                        MemberCategory.DECLARED_FIELDS);
        hints.resources().registerPattern("dev/once/integration/redis/*.lua").registerPattern("dev/once/version.txt");
    }
}
