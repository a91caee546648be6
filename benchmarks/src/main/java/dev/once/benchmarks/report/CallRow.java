package dev.once.benchmarks.report;

import dev.once.benchmarks.Work;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** A row about single calls: what Once does, and what that is compared with. */
record CallRow(String text, Work work, String peer, Work peerWork) {
    private static final String CACHEABLE = "`@Cacheable`";
    private static final String GENERATOR = "with a `KeyGenerator`";

    static final List<CallRow> ALL = List.of(
            new CallRow("hit, no argument", Work.NONE),
            new CallRow("hit, 1 argument", Work.ONE),
            new CallRow("hit, 3 arguments", Work.THREE),
            new CallRow("hit, 1 argument, 8,192 entries", Work.MANY),
            new CallRow("hit, SpEL `key`", Work.SPEL),
            new CallRow("hit, `ttl`", Work.TTL),
            new CallRow("hit, `ttl` and a new record", Work.RECORD),
            new CallRow("hit, declared `varyBy = \"principal\"`", Work.PRINCIPAL, "with a SpEL `key`", Work.PRINCIPAL),
            new CallRow("hit, learned `varyBy = \"principal\"`", Work.LEARNED, "with a SpEL `key`", Work.PRINCIPAL),
            new CallRow("hit, declared `varyBy = \"principal\"`", Work.PRINCIPAL, GENERATOR, Work.LEARNED),
            new CallRow("hit, `CompletableFuture`", Work.FUTURE),
            new CallRow("hit, `Mono`", Work.MONO),
            new CallRow("hit, beside a transaction that holds a miss", Work.TRANSACTION),
            new CallRow("flush one key and read it, `varyBy`, 8,192 entries", Work.EDIT, "`@CacheEvict`", Work.EDIT),
            new CallRow("miss and store", Work.MISS),
            new CallRow("miss and store", Work.MISS, "with `sync = true`", Work.MISS_IN_SYNC),
            new CallRow("hit, made from ten others, amid flushes", Work.DERIVED, "Once's plain hit", Work.ONE),
            new CallRow("`Memo.once` hit", Work.MEMO, "raw Caffeine", Work.CAFFEINE));

    private CallRow(String text, Work work) {
        this(text, work, CACHEABLE, work);
    }

    /** What picks it on the command line. */
    String word() {
        return work.name().toLowerCase(Locale.ROOT);
    }

    static List<Row> measure(List<CallRow> rows, Jmh jmh) throws Exception {
        // A row within Once needs both its works on Once's side.
        List<List<Work>> pairs = rows.stream()
                .flatMap(row -> row.isWithinOnce()
                        ? Stream.of(List.of(row.work, row.peerWork), List.of(row.peerWork, row.peerWork))
                        : Stream.of(List.of(row.work, row.peerWork)))
                .toList();
        SideBySide.Times times = SideBySide.measure(side("ONCE", pairs, 0), side("CACHEABLE", pairs, 1), jmh);
        return rows.stream()
                .map(row -> row.of(times.ours(), row.isWithinOnce() ? times.ours() : times.theirs()))
                .toList();
    }

    private static SideBySide.Side side(String stack, List<List<Work>> pairs, int place) {
        return new SideBySide.Side(
                System.getProperty(SideBySide.CLASS_PATH),
                pairs.stream().map(pair -> pair.get(place).name()).toList(),
                Map.of("stack", stack));
    }

    private boolean isWithinOnce() {
        return work == Work.DERIVED;
    }

    private Row of(List<Map<String, Double>> once, List<Map<String, Double>> other) {
        Figure ours = Jmh.time(once, work.name());
        Figure theirs = Jmh.time(other, peerWork.name());
        return isWithinOnce() || work == Work.MEMO
                ? Row.costs(text, ours, peer, theirs)
                : Row.faster(text, ours, peer, theirs);
    }
}
