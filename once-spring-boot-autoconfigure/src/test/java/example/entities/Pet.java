package example.entities;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.util.Objects;

/** Its hash comes from its id, and its fields sort so that the cycle through its owner comes before that. */
@Entity
public class Pet {

    @Id
    Long tag;

    String name;

    @ManyToOne(fetch = FetchType.LAZY)
    Owner owner;

    @Override
    public boolean equals(Object other) {
        return other instanceof Pet pet && Objects.equals(tag, pet.tag);
    }

    @Override
    public int hashCode() {
        return Objects.hashCode(tag);
    }
}
