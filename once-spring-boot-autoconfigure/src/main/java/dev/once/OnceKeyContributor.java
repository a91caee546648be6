package dev.once;

import org.jspecify.annotations.Nullable;

/**
 * An ambient part of a key, such as the tenant. {@link Once#varyBy()} names it by its bean name.
 *
 * <pre>
 * &#64;Bean
 * OnceKeyContributor tenant() {
 *     return TenantHolder::get;
 * }
 *
 * &#64;Once(varyBy = "tenant")
 * public int discount() { ... }
 * </pre>
 *
 * @since 0.1.0
 */
@FunctionalInterface
public interface OnceKeyContributor {

    /** The value for the current call, or {@code null} if unknown: that call then shares with nobody. */
    @Nullable
    Object current();
}
