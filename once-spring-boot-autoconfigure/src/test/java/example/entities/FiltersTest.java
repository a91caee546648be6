package example.entities;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import example.support.Apps;
import example.support.Jpa;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import jakarta.persistence.PersistenceContext;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.hibernate.Session;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.ParamDef;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.SharedEntityManagerCreator;

/** A Hibernate filter that a request enables for its user. */
@ExtendWith(OutputCaptureExtension.class)
class FiltersTest {

    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Hibernation.class, Letters.class);
    private final Letters letters = context.getBean(Letters.class);

    @Entity(name = "Letter")
    @FilterDef(name = "own", parameters = @ParamDef(name = "who", type = String.class))
    @Filter(name = "own", condition = "owner = :who")
    @FilterDef(name = "late")
    @Filter(name = "late", condition = "id > 1")
    public static class Letter {
        @Id
        Long id;

        String owner;
    }

    static class Hibernation {
        @Bean
        LocalContainerEntityManagerFactoryBean entityManagerFactory() {
            DataSource source = Jpa.h2();
            new JdbcTemplate(source)
                    .execute(
                            "create table Letter (id bigint, owner varchar); insert into Letter values (1, 'ann'), (2, 'bob')");
            return Jpa.factory(source, Map.of("hibernate.hbm2ddl.auto", "none"), Letter.class);
        }

        @Bean
        JpaTransactionManager transactionManager(EntityManagerFactory factory) {
            return new JpaTransactionManager(factory);
        }
    }

    static class Letters {
        @PersistenceContext
        EntityManager entities;

        @Once
        public List<String> owners() {
            return entities.createQuery("select owner from Letter order by id", String.class)
                    .getResultList();
        }

        @Once
        public Object unrelated() {
            return new Object();
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    private Session session() {
        return SharedEntityManagerCreator.createSharedEntityManager(context.getBean(EntityManagerFactory.class))
                .unwrap(Session.class);
    }

    private <T> T as(String user, Supplier<T> work) {
        return Jpa.inView(context, () -> {
            session().enableFilter("own").setParameter("who", user);
            return work.get();
        });
    }

    @Test
    void eachParameterGetsItsOwnRows(CapturedOutput output) {
        for (String user : List.of("ann", "bob", "ann", "bob")) {
            assertThat(as(user, letters::owners)).containsExactly(user);
        }
        assertThat(Apps.counts(context, "letters", "owners")).containsExactly(2L, 2L, 0L, 0L);
        assertThat(output.getAll()).containsOnlyOnce("can have a @Filter");
    }

    @Test
    void resultOfACallerWithNoFilterReachesNoneWhoHasOne() {
        assertThat(letters.owners()).containsExactly("ann", "bob");
        assertThat(as("ann", letters::owners)).containsExactly("ann");
    }

    @Test
    void filterWithoutParametersCounts() {
        assertThat(Jpa.inView(context, letters::owners)).containsExactly("ann", "bob");
        assertThat(Jpa.inView(context, () -> {
                    session().enableFilter("late");
                    return letters.owners();
                }))
                .containsExactly("bob");
    }

    @Test
    void methodThatUsesNoSessionStaysShared() {
        assertThat(as("ann", letters::unrelated)).isSameAs(as("bob", letters::unrelated));
    }
}
