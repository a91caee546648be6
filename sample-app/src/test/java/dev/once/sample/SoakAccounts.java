package dev.once.sample;

import dev.once.Once;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import jakarta.persistence.OneToOne;
import jakarta.persistence.PersistenceContext;
import java.util.Map;
import javax.sql.DataSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Profile;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;

/** What the soak adds to the sample, which has no entities and only small results. Nothing here has a tag or a flush. */
@Configuration
@Profile("soak")
class SoakAccounts {

    @Entity(name = "account")
    static class Account {

        @Id
        long id;

        long balance;

        @OneToOne(cascade = CascadeType.ALL)
        Card card = new Card();
    }

    @Entity(name = "card")
    static class Card {

        @Id
        long id;

        long credit;
    }

    record Balance(long id, long balance, long credit) {}

    @Bean
    LocalContainerEntityManagerFactoryBean entityManagerFactory(DataSource source) {
        var factory = new LocalContainerEntityManagerFactoryBean();
        factory.setDataSource(source);
        factory.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
        factory.setManagedTypes(PersistenceManagedTypes.of(Account.class.getName(), Card.class.getName()));
        factory.setJpaPropertyMap(Map.of("hibernate.hbm2ddl.auto", "create-only"));
        return factory;
    }

    @Bean
    JpaTransactionManager transactionManager(EntityManagerFactory factory) {
        return new JpaTransactionManager(factory);
    }

    @Service("accounts")
    @Profile("soak")
    static class Accounts {

        @PersistenceContext
        EntityManager entities;

        @Once
        public Account find(long id) {
            return entities.find(Account.class, id);
        }

        @Once
        public String statement(int number) {
            return number + " ".repeat(100_000);
        }
    }

    @RestController("accountRoutes")
    @Profile("soak")
    static class Routes {

        @Autowired
        Accounts accounts;

        @PersistenceContext
        EntityManager entities;

        /** It then spoils its entity, as a rejected edit would. No other caller may see that. */
        @GetMapping("/accounts/{id}")
        public Balance balance(@PathVariable long id) {
            Account account = accounts.find(id);
            Balance balance = new Balance(account.id, account.balance, account.card.credit);
            account.balance = -1;
            account.card.credit = -1;
            return balance;
        }

        /** The edit is lost unless the cached method gives it the managed entity. */
        @PutMapping("/accounts/{id}")
        @Transactional
        public void set(@PathVariable long id, @RequestBody long balance) {
            Account account = accounts.find(id);
            if (account == null) {
                account = new Account();
                account.id = id;
                account.card.id = id;
                entities.persist(account);
            }
            account.balance = balance;
            account.card.credit = balance;
        }

        @GetMapping("/statements/{number}")
        public String statement(@PathVariable int number) {
            return accounts.statement(number).strip();
        }
    }
}
