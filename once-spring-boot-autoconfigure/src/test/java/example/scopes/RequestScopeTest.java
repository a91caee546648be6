package example.scopes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceScope;
import example.support.Apps;
import example.support.Body;
import example.support.Boot;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.WebApplicationType;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.annotation.RequestScope;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.RequestContextHolder;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

class RequestScopeTest {

    static class Lookups {

        @Autowired
        Body body;

        @Once(scope = OnceScope.REQUEST, maxSize = 2)
        public int blocking(String id) {
            return body.run();
        }

        @Once(scope = OnceScope.REQUEST)
        public Mono<Integer> reactive() {
            return Mono.fromSupplier(body::run);
        }

        @Once(varyBy = "locale")
        public Mono<Integer> greeting() {
            return Mono.fromSupplier(body::run);
        }
    }

    @RequestScope
    static class Basket {

        @Autowired
        Body body;

        @Once
        public int total() {
            return body.run();
        }
    }

    @RestController
    static class ServletPages {

        @Autowired
        Lookups lookups;

        @Autowired
        Basket basket;

        @Autowired
        OnceCache cache;

        volatile RequestAttributes leaked;

        @GetMapping("/twice")
        List<Object> twice() {
            leaked = RequestContextHolder.getRequestAttributes();
            return List.of(lookups.blocking("A"), lookups.blocking("A"), cache.count());
        }

        @GetMapping("/async")
        Callable<List<Integer>> async() {
            int first = lookups.blocking("A");
            return () -> List.of(first, lookups.blocking("A"));
        }

        @GetMapping("/flush")
        List<Integer> flush() {
            int first = lookups.blocking("A");
            CompletableFuture.runAsync(() -> cache.flush("lookups")).join();
            return List.of(first, lookups.blocking("A"));
        }

        @GetMapping("/disabled")
        List<Boolean> disabled() {
            int first = lookups.blocking("A");
            cache.disable("lookups");
            int meanwhile = lookups.blocking("A");
            cache.enable("lookups");
            return List.of(meanwhile == first, lookups.blocking("A") == first);
        }

        @GetMapping("/bounded")
        long bounded() {
            List<String> ids = List.of("A", "B", "C", "D", "E", "F");
            List<Integer> first = ids.stream().map(lookups::blocking).toList();
            return ids.stream().map(lookups::blocking).filter(first::contains).count();
        }

        @GetMapping("/basket")
        List<Object> basket() {
            return List.of(basket.total(), basket.total(), cache.forget(basket), basket.total());
        }
    }

    @RestController
    static class ReactivePages {

        @Autowired
        Lookups lookups;

        @GetMapping("/twice")
        Mono<List<Integer>> twice() {
            return Flux.concat(lookups.reactive(), lookups.reactive().subscribeOn(Schedulers.parallel()))
                    .collectList();
        }

        @GetMapping("/greeting")
        Mono<Integer> greeting() {
            return lookups.greeting();
        }
    }

    @Test
    void lastsForOneRequestOnTomcat() {
        try (Boot app = new Boot(
                WebApplicationType.SERVLET,
                List.of(Body.class, Lookups.class, Basket.class, ServletPages.class),
                "server.tomcat.threads.max=1",
                "server.tomcat.threads.min-spare=1")) {
            assertThat(Stream.of("/twice", "/twice", "/async", "/flush", "/basket", "/basket")
                            .map(app::get))
                    .containsExactly("[1,1,0]", "[2,2,0]", "[3,3]", "[4,5]", "[6,6,1,7]", "[8,8,1,9]");
            assertThat(Apps.counts(app.context(), "basket", "total")).containsExactly(2L, 4L, 0L, 0L);
            assertThat(app.get("/disabled")).isEqualTo("[false,true]");
            assertThat(app.get("/bounded")).asInt().isLessThanOrEqualTo(2);

            Lookups lookups = app.context().getBean(Lookups.class);
            assertThat(lookups.blocking("A")).as("outside a request").isNotEqualTo(lookups.blocking("A"));
            RequestContextHolder.setRequestAttributes(app.context().getBean(ServletPages.class).leaked);
            assertThat(lookups.blocking("A"))
                    .as("on a thread that kept an ended request")
                    .isNotEqualTo(lookups.blocking("A"));
        } finally {
            RequestContextHolder.resetRequestAttributes();
        }
    }

    @Test
    void lastsForOneRequestOnNetty() {
        try (Boot app =
                new Boot(WebApplicationType.REACTIVE, List.of(Body.class, Lookups.class, ReactivePages.class))) {
            assertThat(app.context().getBeanDefinitionNames()).contains("nettyReactiveWebServerFactory");
            assertThat(List.of(app.get("/twice"), app.get("/twice"))).containsExactly("[1,1]", "[2,2]");
            assertThat(Stream.of("de", "fr", "de").map(language -> app.get("/greeting", "Accept-Language", language)))
                    .containsExactly("3", "4", "3");

            Mono<Integer> outside = app.context().getBean(Lookups.class).reactive();
            assertThat(outside.block()).isNotEqualTo(outside.block());
        }
    }
}
