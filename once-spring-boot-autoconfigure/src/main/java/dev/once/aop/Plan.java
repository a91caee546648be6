package dev.once.aop;

import dev.once.core.AsyncType;
import dev.once.core.Site;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/**
 * The checked advice for one method of one bean, ready to be bound to an instance.
 *
 * @param recipe {@code null} if the method only flushes
 *
 */
record Plan(
        Declared declared,
        @Nullable Recipe recipe,
        @Nullable AsyncType async,
        Flushing flushing) {

    /** The advice for an instance. With {@code ownsStore}, its results live only as long as the advice is held. */
    MethodInterceptor bind(Object owner, boolean ownsStore) {
        MethodInterceptor advice = MethodInvocation::proceed;
        if (recipe != null) {
            Site site = recipe.site();
            advice = Handlers.of(recipe, async, ownsStore ? site.storeForProxyOf(owner) : site.storeOf(owner));
        }
        return flushing.around(owner, advice);
    }
}
