package example.sources;

import dev.once.Once;
import dev.once.OnceFlush;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;

/** One method of each kind. Each runs the body that it is given, so that a test can wire them into any graph. */
class Graph {
    static final List<String> METHODS = List.of("plain", "perUser", "byResult", "future", "mono", "small", "expiring");

    /** These may lose an entry with no flush. */
    static final List<String> EVICTING = List.of("small", "expiring");

    record Made(int node, String text) {}

    @Once(
            key = "#node",
            tags = {"plain", "node:#{#node}"})
    public Made plain(int node, Supplier<Made> body) {
        return body.get();
    }

    @Once(
            key = "#node",
            tags = {"perUser", "node:#{#node}"},
            varyBy = "principal")
    public Made perUser(int node, Supplier<Made> body) {
        return body.get();
    }

    @Once(
            key = "#node",
            tags = {"byResult", "node:#{#result.node}"})
    public Made byResult(int node, Supplier<Made> body) {
        return body.get();
    }

    @Once(
            key = "#node",
            tags = {"future", "node:#{#node}"})
    public CompletableFuture<Made> future(int node, Supplier<Made> body) {
        return CompletableFuture.completedFuture(body.get());
    }

    @Once(
            key = "#node",
            tags = {"mono", "node:#{#result.node}"})
    public Mono<Made> mono(int node, Supplier<Made> body) {
        return Mono.fromSupplier(body);
    }

    @Once(
            key = "#node",
            tags = {"small", "node:#{#node}"},
            maxSize = 1)
    public Made small(int node, Supplier<Made> body) {
        return body.get();
    }

    @Once(
            key = "#node",
            tags = {"expiring", "node:#{#node}"},
            ttl = "1m")
    public Made expiring(int node, Supplier<Made> body) {
        return body.get();
    }

    @OnceFlush(method = "plain", key = "#node")
    @OnceFlush(method = "perUser", key = "#node")
    @OnceFlush(method = "byResult", key = "#node")
    @OnceFlush(method = "future", key = "#node")
    @OnceFlush(method = "mono", key = "#node")
    @OnceFlush(method = "small", key = "#node")
    @OnceFlush(method = "expiring", key = "#node")
    public void flushKey(long node) {}

    @OnceFlush(tags = "node:#{#node}")
    public void flushTag(int node) {}

    static Made call(Graph graph, String method, int node, Supplier<Made> body) {
        return switch (method) {
            case "plain" -> graph.plain(node, body);
            case "perUser" -> graph.perUser(node, body);
            case "byResult" -> graph.byResult(node, body);
            case "future" -> graph.future(node, body).join();
            case "mono" -> graph.mono(node, body).block();
            case "small" -> graph.small(node, body);
            default -> graph.expiring(node, body);
        };
    }
}
