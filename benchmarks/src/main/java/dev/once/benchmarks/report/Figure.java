package dev.once.benchmarks.report;

import java.util.Locale;

/** A measured value. The error is half of JMH's 99.9% confidence interval, or NaN for a value that is counted. */
record Figure(double value, double error, String unit) {

    static Figure bytes(double value) {
        return new Figure(value, Double.NaN, "B");
    }

    @Override
    public String toString() {
        String number = value < 100 && !Double.isNaN(error) ? "%,.1f" : "%,.0f";
        return String.format(Locale.ROOT, number, value)
                + (Double.isNaN(error) ? "" : String.format(Locale.ROOT, " ± " + number, error)) + " " + unit;
    }
}
