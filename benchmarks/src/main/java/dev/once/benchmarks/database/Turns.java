package dev.once.benchmarks.database;

import dev.once.benchmarks.report.Figure;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntSupplier;

/**
 * Gives two sides short turns on one thread, so that the machine's noise reaches both alike.
 *
 * @param span how long both are measured together, after half as long to warm up
 * @param turn the least time that a side keeps its turn
 */
record Turns(Duration span, Duration turn) {
    private static final int SAMPLES = 10;

    /** The calls a second of each side. */
    record Rates(Figure once, Figure peer) {}

    /** Each side makes some calls, and tells how many. */
    Rates measure(IntSupplier once, IntSupplier peer) {
        sample(once, peer, span.dividedBy(2));
        List<Double> ours = new ArrayList<>();
        List<Double> theirs = new ArrayList<>();
        while (ours.size() < SAMPLES) {
            double[] rates = sample(once, peer, span.dividedBy(SAMPLES));
            ours.add(rates[0]);
            theirs.add(rates[1]);
        }
        return new Rates(new Figure(ours, "/s"), new Figure(theirs, "/s"));
    }

    private double[] sample(IntSupplier once, IntSupplier peer, Duration length) {
        long[] calls = new long[2];
        long[] nanos = new long[2];
        for (int side = 0; side == 1 || nanos[0] + nanos[1] < length.toNanos(); side = 1 - side) {
            long began = System.nanoTime();
            long taken;
            do {
                calls[side] += (side == 0 ? once : peer).getAsInt();
                taken = System.nanoTime() - began;
            } while (taken < turn.toNanos());
            nanos[side] += taken;
        }
        return new double[] {1e9 * calls[0] / nanos[0], 1e9 * calls[1] / nanos[1]};
    }
}
