package dev.once.sample;

import java.util.List;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** Basket totals over HTTP. */
@RestController
class BasketController {

    private static final int MOST_ITEMS = 20;

    private final BasketService baskets;

    BasketController(BasketService baskets) {
        this.baskets = baskets;
    }

    /** A product that is named twice counts twice. The SKUs are sorted, so that their order makes no other basket. */
    @GetMapping("/basket")
    Basket basket(@RequestParam(defaultValue = "") List<String> skus) {
        if (skus.isEmpty() || skus.size() > MOST_ITEMS) {
            throw new ResponseStatusException(
                    HttpStatus.BAD_REQUEST, "A basket holds 1 to " + MOST_ITEMS + " SKUs, as in ?skus=A-100,B-200");
        }
        List<String> products = skus.stream().map(Skus::canonical).sorted().toList();
        return baskets.basket(products)
                .orElseThrow(() -> new ResponseStatusException(
                        HttpStatus.NOT_FOUND, "Not all of " + products + " are products. Try A-100,B-200"));
    }
}
