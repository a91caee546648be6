package example.memory;

import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.OneToMany;
import java.util.ArrayList;
import java.util.List;

@Entity
public class Customer {

    @Id
    Long id;

    String name;

    @OneToMany(mappedBy = "customer", cascade = CascadeType.ALL)
    List<Purchase> purchases = new ArrayList<>();

    static Customer of(long id, int purchases, int noteLength) {
        Customer customer = new Customer();
        customer.id = id;
        customer.name = "Customer " + id;
        for (int i = 0; i < purchases; i++) {
            Purchase purchase = new Purchase();
            purchase.id = id * 100_000 + i;
            purchase.note = i + "n".repeat(noteLength);
            purchase.customer = customer;
            customer.purchases.add(purchase);
        }
        return customer;
    }
}
