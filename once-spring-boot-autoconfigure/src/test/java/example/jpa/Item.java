package example.jpa;

import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.PreUpdate;
import java.util.ArrayList;
import java.util.List;

@Entity
public class Item {

    @Id
    long id;

    long price;

    @ElementCollection
    List<Long> fees = new ArrayList<>();

    transient int updates;

    @PreUpdate
    void countUpdate() {
        updates++;
    }
}
