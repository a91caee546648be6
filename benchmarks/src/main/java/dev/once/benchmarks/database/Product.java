package dev.once.benchmarks.database;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.OneToMany;
import java.util.List;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;

/** The reviews are eager, so that a read needs no transaction: one query if it misses, and no connection if it hits. */
@Entity
@Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "products")
@SuppressWarnings("NullAway.Init") // Hibernate fills the fields.
public class Product {
    @Id
    long id;

    String name;
    int cents;

    @OneToMany(mappedBy = "product", fetch = FetchType.EAGER)
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "reviewsOfProducts")
    List<Review> reviews;
}
