package dev.once.spring.advice;

import dev.once.OnceScope;
import dev.once.core.result.Copier;
import dev.once.core.result.Copies;
import dev.once.core.result.Copying;
import dev.once.core.result.ResultGuard;
import dev.once.core.result.ResultRule;
import dev.once.core.store.MemoizedOverload;
import dev.once.spring.annotation.ReturnType;
import java.lang.reflect.Method;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;

/**
 * Sets up the checks and copies of each method's results.
 *
 * @param copier asked for only where a method has copies
 */
public record ResultGuards(List<ResultRule> rules, Supplier<Copier> copier) {

    ResultGuard of(MemoizedOverload overload, Method method, Class<?> beanType, ReturnType returns) {
        OnceScope scope = overload.policy().scope();
        Copying copying = rules.stream()
                .map(rule -> rule.copying(method, beanType, overload.origin().inline(), returns.parts()))
                .max(Comparator.naturalOrder())
                .orElse(Copying.NEVER);
        if (overload.policy().copy()) {
            copying = Copying.ALWAYS;
        } else if (copying == Copying.ALWAYS
                && scope == OnceScope.TRANSACTION
                && !overload.origin().inline()) {
            // A deep copy would detach the transaction's entities, and a proxy has advice that copies the collections.
            copying = Copying.IF_EDITED;
        }
        return new ResultGuard(
                rules,
                copying == Copying.NEVER || returns.isVoid() ? null : new Copies(copier.get(), copying),
                scope,
                returns.async() != null && returns.async().isMany(),
                overload.method().warnings());
    }
}
