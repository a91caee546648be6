package dev.once.benchmarks.database;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;

/** A child of a {@link Product}. */
@Entity
@Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "reviews")
@SuppressWarnings("NullAway.Init") // Hibernate fills the fields.
public class Review {
    @Id
    long id;

    @ManyToOne(fetch = FetchType.LAZY)
    @JoinColumn(name = "product")
    Product product;

    String author;
    int stars;
}
