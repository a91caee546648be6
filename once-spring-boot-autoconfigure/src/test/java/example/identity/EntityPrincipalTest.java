package example.identity;

import static example.support.Users.as;
import static org.assertj.core.api.Assertions.assertThat;

import example.support.Apps;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.userdetails.User;

/** Principals that are or hold Hibernate's entities, each loaded afresh as a token filter would. */
class EntityPrincipalTest {

    private static SessionFactory database;

    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Pages.class);
    private final Pages pages = context.getBean(Pages.class);

    @AfterEach
    void close() {
        context.close();
    }

    @Entity(name = "Company")
    static class Company {
        @Id
        long id;

        @OneToMany(mappedBy = "company")
        List<Employee> staff = new ArrayList<>();
    }

    @Entity(name = "Employee")
    static class Employee {
        @Id
        long id;

        @ManyToOne(fetch = FetchType.LAZY)
        Company company;
    }

    static class Admin extends User {
        final transient Company company;

        Admin(Company company) {
            super("admin", "", List.of());
            this.company = company;
        }
    }

    @BeforeAll
    static void fill() {
        database = new Configuration()
                .addAnnotatedClass(Company.class)
                .addAnnotatedClass(Employee.class)
                .setProperty("hibernate.connection.url", "jdbc:h2:mem:principals")
                .setProperty("hibernate.hbm2ddl.auto", "create-drop")
                .buildSessionFactory();
        database.inTransaction(session -> List.of(1L, 2L).forEach(id -> {
            Employee employee = new Employee();
            employee.id = id;
            employee.company = new Company();
            employee.company.id = id;
            session.persist(employee.company);
            session.persist(employee);
        }));
    }

    @AfterAll
    static void drop() {
        database.close();
    }

    private int runOf(Object principal) {
        return as(UsernamePasswordAuthenticationToken.authenticated(principal, null, List.of()), pages::declared);
    }

    private static List<Integer> inSessions(BiFunction<Session, Long, Integer> call) {
        return Stream.of(1L, 2L, 1L)
                .map(id -> database.fromSession(session -> call.apply(session, id)))
                .toList();
    }

    @Test
    void entityWhoseSessionHasClosedGoesByItsId() {
        assertThat(Stream.of(1L, 2L, 1L)
                        .map(id -> database.fromSession(session -> session.find(Employee.class, id)))
                        .map(this::runOf))
                .containsExactly(1, 2, 1);
    }

    @Test
    void lazyAssociationCountsByItsIdAndIsNotLoaded() {
        assertThat(inSessions((session, id) -> {
                    Company company = session.getReference(Company.class, id);
                    int run = runOf(new Admin(company));
                    assertThat(Hibernate.isInitialized(company)).isFalse();
                    return run;
                }))
                .containsExactly(1, 2, 1);
    }

    @Test
    void lazyCollectionIsNotLoaded() {
        assertThat(inSessions((session, id) -> {
                    Company company = session.find(Company.class, id);
                    int run = runOf(new Admin(company));
                    assertThat(Hibernate.isInitialized(company.staff)).isFalse();
                    return run;
                }))
                .containsExactly(1, 2, 1);
    }

    @Test
    void loadedGraphIsTheSameInEachSession() {
        assertThat(inSessions((session, id) -> {
                    Employee employee = session.find(Employee.class, id);
                    Hibernate.initialize(Hibernate.unproxy(employee.company, Company.class).staff);
                    return runOf(employee);
                }))
                .containsExactly(1, 2, 1);
    }
}
