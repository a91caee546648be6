package dev.once.sample;

import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** Quotes and price updates over HTTP. */
@RestController
class QuoteController {

    private final QuoteService quotes;

    QuoteController(QuoteService quotes) {
        this.quotes = quotes;
    }

    @GetMapping("/quotes/{sku}")
    Quote quote(@PathVariable String sku) {
        String product = Skus.canonical(sku);
        return quotes.quote(product).orElseThrow(() -> Skus.unknown(product));
    }

    @PutMapping("/prices/{sku}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void updatePrice(@PathVariable String sku, @RequestBody PriceUpdate update) {
        String product = Skus.canonical(sku);
        if (!quotes.updatePrice(product, update.checked())) {
            throw Skus.unknown(product);
        }
    }
}
