package example.transactions;

import io.r2dbc.spi.ConnectionFactories;
import io.r2dbc.spi.ConnectionFactory;
import java.util.UUID;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.r2dbc.connection.R2dbcTransactionManager;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.transaction.annotation.EnableTransactionManagement;

/** A fresh H2 database behind R2DBC, with the price 10 for A and 20 for B. */
@Configuration(proxyBeanMethods = false)
@EnableTransactionManagement
public class ReactiveDatabase {

    private final ConnectionFactory connections =
            ConnectionFactories.get("r2dbc:h2:mem:///" + UUID.randomUUID() + "?options=DB_CLOSE_DELAY=-1");

    @Bean
    DatabaseClient client() {
        DatabaseClient client = DatabaseClient.create(connections);
        client.sql(
                        "create table price (sku varchar primary key, cents int); insert into price values ('A', 10), ('B', 20)")
                .then()
                .block();
        return client;
    }

    @Bean
    R2dbcTransactionManager transactionManager() {
        return new R2dbcTransactionManager(connections);
    }
}
