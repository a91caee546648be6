package example.memory;

import example.support.Jpa;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.Map;
import javax.sql.DataSource;
import org.springframework.context.annotation.Bean;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;

/** Hibernate on an empty database of customers. */
class Shop {

    @Bean
    DataSource dataSource() {
        return Jpa.h2();
    }

    @Bean
    LocalContainerEntityManagerFactoryBean entityManagerFactory(DataSource source) {
        return Jpa.factory(source, Map.of(), Customer.class, Purchase.class);
    }

    @Bean
    JpaTransactionManager transactionManager(EntityManagerFactory factory) {
        return new JpaTransactionManager(factory);
    }

    static void save(EntityManagerFactory factory, Customer customer) {
        try (EntityManager entities = factory.createEntityManager()) {
            entities.getTransaction().begin();
            entities.persist(customer);
            entities.getTransaction().commit();
        }
    }

    static Customer withPurchases(EntityManagerFactory factory, long id) {
        try (EntityManager entities = factory.createEntityManager()) {
            return entities.createQuery("from Customer c join fetch c.purchases where c.id = ?1", Customer.class)
                    .setParameter(1, id)
                    .getSingleResult();
        }
    }
}
