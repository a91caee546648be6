package dev.once.sample;

import dev.once.Once;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.springframework.stereotype.Service;

/** Adds quotes up. */
@Service
class BasketService {

    private final QuoteService quotes;

    BasketService(QuoteService quotes) {
        this.quotes = quotes;
    }

    /** Empty if a product is unknown. Nothing here names prices, yet a basket goes when one of its quotes is flushed. */
    @Once(maxSize = 1_000)
    public Optional<Basket> basket(List<String> skus) {
        List<Quote> found =
                skus.stream().map(quotes::quote).flatMap(Optional::stream).toList();
        BigDecimal total = found.stream().map(Quote::price).reduce(BigDecimal.ZERO, BigDecimal::add);
        return found.size() < skus.size() ? Optional.empty() : Optional.of(new Basket(UUID.randomUUID(), found, total));
    }
}
