package dev.once.integration.web;

import dev.once.core.store.ScopedStores;
import org.springframework.context.i18n.LocaleContext;
import org.springframework.core.Ordered;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/** Puts a WebFlux request's stores and locale into its subscriber's context. */
public final class ReactiveRequestFilter implements WebFilter, Ordered {

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        LocaleContext locale = () -> exchange.getLocaleContext().getLocale();
        return Mono.using(
                ScopedStores::new,
                stores -> chain.filter(exchange)
                        .contextWrite(context ->
                                context.put(ScopedStores.class, stores).put(LocaleContext.class, locale)),
                ScopedStores::close);
    }

    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE;
    }
}
