package dev.once.benchmarks;

/** The work that every contender wraps. A body only counts its run, so a figure is the cost of the wrapping. */
public class Quotes {

    private static final String QUOTE = "quote";

    private long runs;

    public String none() {
        return run();
    }

    public String one(String sku) {
        return run();
    }

    public String three(String sku, int quantity, String currency) {
        return run();
    }

    public String keyed(Order order) {
        return run();
    }

    /** Callers with one key share a run. */
    public String shared(String sku) {
        return run();
    }

    public String numbered(Long id) {
        return run();
    }

    /** Callers with one key share a run. */
    public String sharedNumbered(Long id) {
        return run();
    }

    public String timed(String sku) {
        return run();
    }

    public long runs() {
        return runs;
    }

    final String run() {
        runs++;
        return QUOTE;
    }
}
