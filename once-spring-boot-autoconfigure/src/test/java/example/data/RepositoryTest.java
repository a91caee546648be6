package example.data;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.OnceCache;
import example.support.Apps;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.data.jpa.autoconfigure.DataJpaRepositoriesAutoConfiguration;
import org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.data.repository.CrudRepository;

@ExtendWith(OutputCaptureExtension.class)
class RepositoryTest {

    @AutoConfigurationPackage
    static class Here {}

    @Test
    void springDataRepositoryIsMemoizedAndFlushedAlsoThroughItsBaseInterface(CapturedOutput output) {
        Apps.with(Here.class)
                .withPropertyValues("once.jpa.share-entities=true")
                .withConfiguration(AutoConfigurations.of(
                        DataSourceAutoConfiguration.class,
                        HibernateJpaAutoConfiguration.class,
                        DataJpaRepositoriesAutoConfiguration.class))
                .run(context -> {
                    Products products = context.getBean(Products.class);
                    CrudRepository<Product, Long> base = products;

                    assertThat(List.of(products.countByName("pen"), products.countByName("pen")))
                            .containsOnly(0L);
                    assertThat(Apps.counts(context, "products", "countByName")).containsExactly(1L, 1L, 0L, 0L);
                    base.save(Product.of(1, "pen"));
                    assertThat(products.countByName("pen")).isEqualTo(1);
                    products.save(Product.of(2, "pen"));
                    assertThat(products.countByName("pen")).isEqualTo(2);
                    assertThat(products.findById(1L).orElseThrow())
                            .isSameAs(base.findById(1L).orElseThrow());
                    assertThat(context.getBean(OnceCache.class).forgetCall(products, "findById", 1))
                            .isEqualTo(1);
                    assertThat(output.getAll())
                            .containsOnlyOnce("products.findById returns a JPA entity")
                            .contains("OnceScope.TRANSACTION");
                });
    }
}
