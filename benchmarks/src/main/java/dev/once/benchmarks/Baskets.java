package dev.once.benchmarks;

import dev.once.Once;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Results that are each made from ten others. */
public class Baskets {
    private final Quotes quotes;

    public Baskets(Quotes quotes) {
        this.quotes = quotes;
    }

    @Once
    public String total(String sku) {
        return IntStream.range(0, 10)
                .mapToObj(i -> quotes.part(Work.sku(sku.hashCode() + i)))
                .collect(Collectors.joining());
    }
}
