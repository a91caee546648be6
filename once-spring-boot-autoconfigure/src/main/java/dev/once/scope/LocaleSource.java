package dev.once.scope;

import dev.once.core.spi.VaryBySource;
import org.jspecify.annotations.Nullable;
import org.springframework.context.i18n.LocaleContext;
import org.springframework.context.i18n.LocaleContextHolder;

/** {@code varyBy = "locale"}. */
public final class LocaleSource implements VaryBySource {

    @Override
    public String name() {
        return "locale";
    }

    @Override
    public Object current() {
        return LocaleContextHolder.getLocale();
    }

    @Override
    public Object contextKey() {
        return LocaleContext.class;
    }

    @Override
    public @Nullable Object from(Object source) {
        return ((LocaleContext) source).getLocale();
    }
}
