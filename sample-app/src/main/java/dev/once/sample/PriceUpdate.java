package dev.once.sample;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.server.ResponseStatusException;

/** The body of a request that sets a price. */
record PriceUpdate(@Nullable BigDecimal listPrice) {

    private static final BigDecimal LOWEST = new BigDecimal("0.01");
    private static final BigDecimal HIGHEST = new BigDecimal("1000000");

    BigDecimal checked() {
        if (listPrice == null
                || listPrice.compareTo(LOWEST) < 0
                || listPrice.compareTo(HIGHEST) > 0
                || listPrice.stripTrailingZeros().scale() > 2) {
            throw new ResponseStatusException(
                    HttpStatus.BAD_REQUEST,
                    "listPrice must be from 0.01 to 1000000 with at most two decimals, as in {\"listPrice\":19.90}");
        }
        return listPrice;
    }
}
