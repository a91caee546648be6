package dev.once.sample;

import java.math.BigDecimal;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * An offer for one product, in euros. Callers share a remembered result, so it is immutable.
 *
 * @param quoteId random for each real run
 * @param price the list price less the discount
 * @param requestId the request that ran the query; any other request was given a remembered quote
 */
record Quote(
        UUID quoteId,
        String sku,
        String name,
        BigDecimal listPrice,
        int discountPercent,
        BigDecimal price,
        @Nullable String requestId) {}
