package dev.once.sample;

import java.math.BigDecimal;
import java.util.List;
import java.util.UUID;

/**
 * The quotes for some products, and their sum in euros.
 *
 * @param basketId random for each real run
 */
record Basket(UUID basketId, List<Quote> quotes, BigDecimal total) {}
