package dev.once.sample;

import org.springframework.boot.jdbc.autoconfigure.JdbcConnectionDetails;
import org.springframework.http.HttpStatus;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** Shelf labels over HTTP, and a way to make them wrong. */
@RestController
class ShelfController {

    private final ShelfService shelf;
    private final Products asAnotherProgram;

    ShelfController(ShelfService shelf, JdbcConnectionDetails database) {
        this.shelf = shelf;
        // This data source is no bean, so Once does not see its writes.
        var unseen = new DriverManagerDataSource();
        unseen.setUrl(database.getJdbcUrl());
        unseen.setUsername(database.getUsername());
        unseen.setPassword(database.getPassword());
        this.asAnotherProgram = new Products(JdbcClient.create(unseen));
    }

    @GetMapping("/labels/{sku}")
    Products.Product label(@PathVariable String sku) {
        String product = Skus.canonical(sku);
        return shelf.label(product).orElseThrow(() -> Skus.unknown(product));
    }

    @PutMapping("/unseen-prices/{sku}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void updatePriceUnseen(@PathVariable String sku, @RequestBody PriceUpdate update) {
        String product = Skus.canonical(sku);
        if (!asAnotherProgram.setListPrice(product, update.checked())) {
            throw Skus.unknown(product);
        }
    }
}
