package dev.once.sample;

import dev.once.Once;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Optional;
import java.util.UUID;
import org.slf4j.MDC;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/** Quotes products at their list price, less the discount that their buyers have had on average. */
@Service
class QuoteService {

    private final Products products;

    QuoteService(Products products) {
        this.products = products;
    }

    /** Empty for an unknown product. That is remembered too, and does not count as a failed run. */
    @Once(
            maxSize = 1_000,
            tags = {"prices", "product:#{#sku}"})
    public Optional<Quote> quote(String sku) {
        return products.find(sku).map(product -> {
            int discount = products.averageDiscountPercent(sku);
            BigDecimal price = product.listPrice()
                    .multiply(BigDecimal.valueOf(100L - discount, 2))
                    .setScale(2, RoundingMode.HALF_UP);
            String requestId = MDC.get(RequestIdFilter.MDC_KEY);
            return new Quote(UUID.randomUUID(), sku, product.name(), product.listPrice(), discount, price, requestId);
        });
    }

    /** False for an unknown product. Once sees the UPDATE and flushes this product's quote; other products keep theirs. */
    @Transactional
    public boolean updatePrice(String sku, BigDecimal listPrice) {
        return products.setListPrice(sku, listPrice);
    }
}
