package dev.once.spring.advice;

import dev.once.OnceScope;
import dev.once.core.control.Cluster;
import dev.once.core.run.AsyncReturnType;
import dev.once.core.spi.RunServices;
import dev.once.core.spi.ScopeResolver;
import dev.once.spring.key.VaryBySources;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The optional parts that a context has. */
public record Integrations(
        RunServices services,
        List<ScopeResolver> scopes,
        VaryBySources varyBySources,
        List<AsyncReturnType> asyncTypes,
        ResultGuards results,
        @Nullable Cluster cluster,
        TestDoubles doubles) {

    @Nullable
    ScopeResolver scope(OnceScope kind) {
        return scopes.stream().filter(scope -> scope.kind() == kind).findFirst().orElse(null);
    }
}
