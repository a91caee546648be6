package example.data;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

@Entity
public class Product {

    @Id
    Long id;

    String name;

    static Product of(long id, String name) {
        Product product = new Product();
        product.id = id;
        product.name = name;
        return product;
    }
}
