package example.database;

import com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider;
import jakarta.persistence.Cacheable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.OneToMany;
import jakarta.persistence.ValidationMode;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.apache.ibatis.annotations.Delete;
import org.apache.ibatis.annotations.Insert;
import org.apache.ibatis.annotations.Param;
import org.apache.ibatis.annotations.Select;
import org.apache.ibatis.annotations.Update;
import org.hibernate.annotations.Formula;
import org.hibernate.annotations.Immutable;
import org.jooq.DSLContext;
import org.jooq.conf.ParamCastMode;
import org.jooq.conf.Settings;
import org.jooq.impl.DSL;
import org.jooq.tools.jdbc.JDBCUtils;
import org.mybatis.spring.SqlSessionFactoryBean;
import org.mybatis.spring.SqlSessionTemplate;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ComponentScan.Filter;
import org.springframework.context.annotation.FilterType;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Primary;
import org.springframework.core.env.Environment;
import org.springframework.data.jdbc.repository.config.AbstractJdbcConfiguration;
import org.springframework.data.jdbc.repository.config.EnableJdbcRepositories;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;
import org.springframework.data.relational.core.mapping.Table;
import org.springframework.data.repository.ListCrudRepository;
import org.springframework.jdbc.core.namedparam.NamedParameterJdbcTemplate;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;

/** Spring Data JPA, Spring Data JDBC, MyBatis and jOOQ, over the tables of a {@link Shop} and in the same transactions. */
@Import(Libraries.DataJdbc.class)
@EnableJpaRepositories(
        considerNestedRepositories = true,
        transactionManagerRef = "jpa",
        includeFilters = @Filter(type = FilterType.ASSIGNABLE_TYPE, classes = Libraries.JpaProducts.class))
public class Libraries {

    @Entity(name = "product")
    public static class JpaProduct {
        @Id
        int id;

        String sku;
        int cents;
        int maker;
    }

    @Entity(name = "maker")
    public static class JpaMaker {
        @Id
        int id;

        @OneToMany
        @JoinColumn(name = "maker", insertable = false, updatable = false)
        List<JpaProduct> products;
    }

    @Entity(name = "country")
    @Cacheable
    public static class JpaCountry {
        @Id
        String code;

        String name;
    }

    @Entity(name = "review")
    public static class JpaReview {
        @Id
        int id;

        @Formula("(select count(*) from sale)")
        int sales;
    }

    @Entity(name = "cheap")
    @Immutable
    public static class JpaCheap {
        @Id
        int id;

        int cents;
    }

    public interface JpaProducts extends JpaRepository<JpaProduct, Integer> {}

    @Table
    public record Product(
            @org.springframework.data.annotation.Id int id, String sku, int cents, int maker) {}

    public interface JdbcProducts extends ListCrudRepository<Product, Integer> {}

    @EnableJdbcRepositories(
            considerNestedRepositories = true,
            transactionManagerRef = "jpa",
            includeFilters = @Filter(type = FilterType.ASSIGNABLE_TYPE, classes = JdbcProducts.class))
    public static class DataJdbc extends AbstractJdbcConfiguration {
        @Bean
        NamedParameterJdbcTemplate operations(DataSource source) {
            return new NamedParameterJdbcTemplate(source);
        }
    }

    public interface ProductMapper {
        @Select("select cents from product where id = #{id}")
        Integer price(int id);

        @Select("select sum(cents) from product")
        int total();

        @Insert("insert into product values (#{id}, null, #{cents}, 1)")
        void add(@Param("id") int id, @Param("cents") int cents);

        @Update("update product set cents = #{cents} where id = #{id}")
        void reprice(@Param("id") int id, @Param("cents") int cents);

        @Delete("delete from product where id = #{id}")
        void remove(int id);
    }

    @Bean
    LocalContainerEntityManagerFactoryBean entityManagerFactory(DataSource source, Environment environment) {
        var factory = new LocalContainerEntityManagerFactoryBean();
        factory.setDataSource(source);
        // With a validator, Hibernate loads each entity before it removes it.
        factory.setValidationMode(ValidationMode.NONE);
        factory.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
        factory.setManagedTypes(PersistenceManagedTypes.of(
                JpaProduct.class.getName(),
                JpaMaker.class.getName(),
                JpaCountry.class.getName(),
                JpaReview.class.getName(),
                JpaCheap.class.getName()));
        factory.setJpaPropertyMap(Map.of(
                "hibernate.cache.use_query_cache",
                true,
                "hibernate.cache.region.factory_class",
                "jcache",
                "hibernate.cache.region_prefix",
                environment.getRequiredProperty("url").replaceAll("\\W", ""),
                "hibernate.javax.cache.provider",
                CaffeineCachingProvider.class.getName(),
                "hibernate.javax.cache.missing_cache_strategy",
                "create"));
        return factory;
    }

    @Bean
    @Primary
    JpaTransactionManager jpa(EntityManagerFactory factory) {
        return new JpaTransactionManager(factory);
    }

    @Bean
    SqlSessionTemplate sessions(DataSource source) throws Exception {
        var factory = new SqlSessionFactoryBean();
        factory.setDataSource(source);
        factory.getObject().getConfiguration().addMapper(ProductMapper.class);
        return new SqlSessionTemplate(factory.getObject());
    }

    @Bean
    ProductMapper mapper(SqlSessionTemplate sessions) {
        return sessions.getMapper(ProductMapper.class);
    }

    @Bean
    DSLContext jooq(DataSource source, Environment environment) {
        // On H2 it would cast each value, and a cast value is no key.
        return DSL.using(
                new TransactionAwareDataSourceProxy(source),
                JDBCUtils.dialect(environment.getRequiredProperty("url")),
                new Settings()
                        .withParamCastMode(
                                environment.getRequiredProperty("url").startsWith("jdbc:h2")
                                        ? ParamCastMode.NEVER
                                        : ParamCastMode.DEFAULT));
    }
}
