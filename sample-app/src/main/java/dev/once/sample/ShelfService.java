package dev.once.sample;

import dev.once.Once;
import java.util.Optional;
import org.springframework.stereotype.Service;

/** What a product's label on the shelf says. A share of its hits is checked: see {@code application.properties}. */
@Service
class ShelfService {

    private final Products products;

    ShelfService(Products products) {
        this.products = products;
    }

    @Once(maxSize = 1_000)
    public Optional<Products.Product> label(String sku) {
        return products.find(sku);
    }
}
