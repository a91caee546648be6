package example.database;

import static example.database.Shop.all;
import static example.database.Shop.product;
import static example.database.Shop.query;
import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Primary;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** A database that Once does not know, played by H2 under another name. */
@ExtendWith(OutputCaptureExtension.class)
class OtherDatabaseTest {

    @RegisterExtension
    static final Shop SHOP = new Shop(Engine.H2, Renamed.class);

    static class Renamed {
        @Bean
        @Primary
        DataSource acme(Environment environment) {
            return new DelegatingDataSource(
                    new DriverManagerDataSource(environment.getRequiredProperty("url"), Engine.USER, "")) {
                @Override
                public Connection getConnection() throws SQLException {
                    Connection connection = super.getConnection();
                    DatabaseMetaData metaData = answering(
                            DatabaseMetaData.class, connection.getMetaData(), "getDatabaseProductName", "Acme SQL");
                    return answering(Connection.class, connection, "getMetaData", metaData);
                }
            };
        }

        private static <T> T answering(Class<T> type, T target, String method, Object answer) {
            ProxyFactory factory = new ProxyFactory(type, (MethodInterceptor)
                    call -> call.getMethod().getName().equals(method) ? answer : call.proceed());
            factory.setTarget(target);
            return type.cast(factory.getProxy());
        }
    }

    @Test
    void primaryKeysComeFromMetadata() {
        assertThat(SHOP.flushedBy(query("update product set cents = 1 where id = ?", 1), product(1), product(2)))
                .containsExactly(0);
    }

    @Test
    void cascadesComeFromMetadata() {
        assertThat(SHOP.flushedBy(query("delete from maker where id = ?", 1), product(1), all("review"), all("sale")))
                .containsExactly(0, 1);
    }

    @Test
    void viewStandsForAllTables() {
        assertThat(SHOP.flushedBy(query("delete from sale"), all("cheap"), all("maker")))
                .containsExactly(0);
    }

    @Test
    void oneWarningSaysWhatOnceCannotSee(CapturedOutput log) {
        int start = log.length();
        try (ConfigurableApplicationContext other = SHOP.start(Map.of(), Renamed.class)) {
            for (String sql : List.of("delete from sale", "create table more (id int)", "delete from more")) {
                other.getBean(JdbcClient.class).sql(sql).update();
            }

            assertThat(log.getAll().substring(start)).containsOnlyOnce("Once has only JDBC's metadata of Acme SQL");
        }
    }
}
