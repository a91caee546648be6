package dev.once.spring.advice;

import dev.once.OnceScope;
import dev.once.core.control.Cluster;
import dev.once.core.result.Copier;
import dev.once.core.result.ResultRule;
import dev.once.core.run.AsyncReturnType;
import dev.once.core.spi.RunServices;
import dev.once.core.spi.ScopeResolver;
import dev.once.core.structure.EntitySupport;
import dev.once.spring.key.VaryByRegistry;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The optional parts that a context has.
 *
 * @param copier asked for only where a method has copies
 */
public record Integrations(
        RunServices services,
        List<ScopeResolver> scopes,
        VaryByRegistry varyByRegistry,
        List<AsyncReturnType> asyncTypes,
        List<ResultRule> resultRules,
        Supplier<Copier> copier,
        EntitySupport entities,
        @Nullable Cluster cluster,
        TestDoubles doubles) {

    @Nullable
    ScopeResolver scope(OnceScope kind) {
        return scopes.stream().filter(scope -> scope.kind() == kind).findFirst().orElse(null);
    }
}
