package dev.once.benchmarks;

/** A way in which an application grows. */
public enum Dimension {
    ENTRIES(10_000),
    INSTANCES(1_000),
    METHODS(100);

    private final int base;

    Dimension(int base) {
        this.base = base;
    }

    /** The smaller of the two sizes that are compared. */
    public int base() {
        return base;
    }
}
