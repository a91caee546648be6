package dev.once.benchmarks.database;

import dev.once.benchmarks.report.Row;
import java.time.Duration;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

/** Reads and writes of the shop, under Once and under a peer. One call in so many is a write. */
record ServiceRow(String word, Work work, int callsPerWrite, Peer peer) implements DatabaseRow {
    static final List<ServiceRow> ALL = List.of(
            new ServiceRow("key", Work.PRICES, 100, Peer.BY_KEY),
            new ServiceRow("key-rare", Work.PRICES, 1_000, Peer.BY_KEY),
            new ServiceRow("all-entries", Work.PRICES, 100, Peer.ALL_ENTRIES),
            new ServiceRow("entity", Work.PARENTS, 1_000, Peer.HIBERNATE),
            new ServiceRow("entity-children", Work.CHILDREN, 1_000, Peer.HIBERNATE),
            new ServiceRow("children-rare", Work.RATINGS, 1_000, Peer.NONE),
            new ServiceRow("children", Work.RATINGS, 100, Peer.NONE));

    /** Long beside the time in which a side gets its data back into the processor's caches. */
    private static final Duration TURN = Duration.ofMillis(50);

    private record Work(String text, ObjIntConsumer<Client> read, ObjIntConsumer<Client> write) {
        static final Work PRICES = new Work("reads by key, %s writes", Client::readPrice, Client::reprice);
        static final Work PARENTS = new Work(
                "an entity with its children, %s writes to the parent", Client::readProduct, Client::editProduct);
        static final Work CHILDREN = new Work(
                "an entity with its children, %s writes to the children", Client::readProduct, Client::editReview);
        static final Work RATINGS =
                new Work("children by their parent's key, %s writes", Client::readRatings, Client::rate);
    }

    /** A peer that {@code keeps} most results through a write begins with them all, as it would be after a long run. */
    private record Peer(String text, Class<? extends Shop> shop, boolean keeps) {
        static final Peer BY_KEY = new Peer("`@Cacheable`, evicting by key", Shop.EvictingByKey.class, true);
        static final Peer ALL_ENTRIES = new Peer("`@Cacheable` with `allEntries`", Shop.EvictingAll.class, false);
        static final Peer HIBERNATE = new Peer("Hibernate's second-level cache", Shop.EvictingByKey.class, true);
        static final Peer NONE = new Peer("no cache", Shop.EvictingByKey.class, false);
    }

    @Override
    public Row measure(Application once, Application peers, Duration span) {
        Turns.Rates rates = new Turns(span, TURN)
                .measure(
                        side(new Client(once, Shop.WithOnce.class), true),
                        side(new Client(peers, peer.shop), peer.keeps));
        return Row.more(
                work.text.formatted(callsPerWrite == 100 ? "1%" : "0.1%"), rates.once(), peer.text, rates.peer());
    }

    private IntSupplier side(Client client, boolean filled) {
        if (filled) {
            IntStream.range(0, Application.PRODUCTS).forEach(id -> work.read.accept(client, id));
        }
        return client.round(callsPerWrite, id -> work.read.accept(client, id), id -> work.write.accept(client, id));
    }
}
