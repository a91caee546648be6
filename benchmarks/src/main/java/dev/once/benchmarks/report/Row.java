package dev.once.benchmarks.report;

import java.math.BigDecimal;
import java.util.Locale;

/** One line of the table: a figure, what it is compared with, and whether that meets the target. */
record Row(String work, Figure once, String beside, String result, String target, boolean met) {

    static final String HEADER = "| Work | Once | Beside | Result | Target | |\n|---|---|---|---|---|---|";

    static Row faster(String work, Figure once, String peer, Figure theirs, int times) {
        double ratio = theirs.value() / once.value();
        return new Row(
                work, once, peer + ": " + theirs, times(ratio) + " as fast", "at least " + times + "×", ratio >= times);
    }

    static Row costs(String work, Figure once, String peer, Figure theirs, double times) {
        double ratio = once.value() / theirs.value();
        String limit = BigDecimal.valueOf(times).stripTrailingZeros().toPlainString();
        return new Row(
                work, once, peer + ": " + theirs, times(ratio) + " the cost", "at most " + limit + "×", ratio <= times);
    }

    static Row adds(String work, Figure once, String peer, Figure theirs, int bytes) {
        double more = once.value() - theirs.value();
        return new Row(
                work,
                once,
                peer + ": " + theirs,
                Figure.bytes(more) + " more",
                "at most " + Figure.bytes(bytes),
                more <= bytes);
    }

    static Row holds(String work, Figure once, int bytes) {
        return new Row(work, once, "", once.toString(), "at most " + Figure.bytes(bytes), once.value() <= bytes);
    }

    private static String times(double ratio) {
        return String.format(Locale.ROOT, "%.2f×", ratio);
    }

    String markdown() {
        return "| " + String.join(" | ", work, once.toString(), beside, result, target, met ? "met" : "**missed**")
                + " |";
    }
}
