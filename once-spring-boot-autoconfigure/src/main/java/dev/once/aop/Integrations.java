package dev.once.aop;

import dev.once.OnceScope;
import dev.once.core.AsyncType;
import dev.once.core.Cluster;
import dev.once.core.Facilities;
import dev.once.core.Scope;
import dev.once.core.Variant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The optional parts that a context has. */
public record Integrations(
        Facilities facilities,
        List<Scope> scopes,
        List<Variant> variants,
        List<AsyncType> asyncTypes,
        @Nullable Cluster cluster,
        TestDoubles doubles) {

    @Nullable
    Scope scope(OnceScope kind) {
        return scopes.stream().filter(scope -> scope.kind() == kind).findFirst().orElse(null);
    }
}
