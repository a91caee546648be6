package dev.once.sample;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** Quotes and price updates over HTTP. */
@RestController
class QuoteController {

    private static final BigDecimal LOWEST = new BigDecimal("0.01");
    private static final BigDecimal HIGHEST = new BigDecimal("1000000");

    record PriceUpdate(@Nullable BigDecimal listPrice) {}

    private final QuoteService quotes;

    QuoteController(QuoteService quotes) {
        this.quotes = quotes;
    }

    @GetMapping("/quotes/{sku}")
    Quote quote(@PathVariable String sku) {
        String product = Skus.canonical(sku);
        return quotes.quote(product).orElseThrow(() -> unknown(product));
    }

    @PutMapping("/prices/{sku}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void updatePrice(@PathVariable String sku, @RequestBody PriceUpdate update) {
        String product = Skus.canonical(sku);
        if (!quotes.updatePrice(product, checked(update.listPrice()))) {
            throw unknown(product);
        }
    }

    private static BigDecimal checked(@Nullable BigDecimal price) {
        if (price == null
                || price.compareTo(LOWEST) < 0
                || price.compareTo(HIGHEST) > 0
                || price.stripTrailingZeros().scale() > 2) {
            throw new ResponseStatusException(
                    HttpStatus.BAD_REQUEST,
                    "listPrice must be from 0.01 to 1000000 with at most two decimals, as in {\"listPrice\":19.90}");
        }
        return price;
    }

    private static ResponseStatusException unknown(String sku) {
        return new ResponseStatusException(HttpStatus.NOT_FOUND, "No product has the SKU " + sku + ". Try A-100");
    }
}
