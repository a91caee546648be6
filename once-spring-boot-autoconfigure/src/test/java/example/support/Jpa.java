package example.support;

import jakarta.persistence.EntityManagerFactory;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.springframework.context.ApplicationContext;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.orm.jpa.support.OpenEntityManagerInViewInterceptor;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.context.request.ServletWebRequest;

/** Hibernate without Boot's auto-configuration, whose packages differ between Boot's versions. */
public final class Jpa {

    private Jpa() {}

    public static DataSource h2() {
        return new DriverManagerDataSource("jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1");
    }

    public static LocalContainerEntityManagerFactoryBean factory(
            DataSource source, Map<String, Object> properties, Class<?>... entities) {
        var factory = new LocalContainerEntityManagerFactoryBean();
        factory.setDataSource(source);
        factory.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
        factory.setManagedTypes(PersistenceManagedTypes.of(
                Stream.of(entities).map(Class::getName).toArray(String[]::new)));
        factory.getJpaPropertyMap().put("hibernate.hbm2ddl.auto", "create");
        factory.getJpaPropertyMap().putAll(properties);
        return factory;
    }

    /** Runs work as a request under open-in-view. */
    public static <T> T inView(ApplicationContext context, Supplier<T> work) {
        var interceptor = new OpenEntityManagerInViewInterceptor();
        interceptor.setEntityManagerFactory(context.getBean(EntityManagerFactory.class));
        var request = new ServletWebRequest(new MockHttpServletRequest());
        interceptor.preHandle(request);
        try {
            return work.get();
        } finally {
            interceptor.afterCompletion(request, null);
        }
    }

    public static <T> T inTransaction(ApplicationContext context, boolean readOnly, Supplier<T> work) {
        var template = new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
        template.setReadOnly(readOnly);
        return template.execute(status -> work.get());
    }
}
