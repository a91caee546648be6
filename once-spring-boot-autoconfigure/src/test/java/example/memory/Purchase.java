package example.memory;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;

@Entity
public class Purchase {

    @Id
    Long id;

    @Column(length = 20_000)
    String note;

    @ManyToOne(fetch = FetchType.LAZY)
    Customer customer;
}
