package dev.once.benchmarks.report;

/** One line of the table: a figure, what it is compared with, and their ratio. */
public record Row(String work, Figure once, String beside, String ratio) {
    public static final String HEADER = "| Work | Once | Beside | Ratio |\n|---|---|---|---|";

    /** For times, as how many times as fast Once is. */
    static Row faster(String work, Figure once, String peer, Figure theirs) {
        return new Row(
                work, once, peer + ": " + theirs.mean(), theirs.over(once).interval() + " times as fast");
    }

    /** For times, as a multiple of the other. */
    public static Row costs(String work, Figure once, String peer, Figure theirs) {
        return new Row(
                work, once, peer + ": " + theirs.mean(), once.over(theirs).interval() + " times as long");
    }

    /** For rates. */
    public static Row more(String work, Figure once, String peer, Figure theirs) {
        return new Row(
                work, once, peer + ": " + theirs.mean(), once.over(theirs).interval() + " times as many");
    }

    static Row alone(String work, Figure once) {
        return new Row(work, once, "", "");
    }

    public String markdown() {
        return "| " + String.join(" | ", work, once.mean(), beside, ratio) + " |";
    }
}
