package dev.once.integration.jdbc.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.integration.jdbc.sql.Dialect;
import dev.once.integration.jdbc.sql.SqlReader;
import dev.once.integration.jdbc.sql.Trait;
import dev.once.integration.jdbc.sql.Write;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What MySQL hides or damages, and MariaDB does not. */
class MySqlCatalogTest {

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", textBlock = """
            GRANT SELECT, INSERT ON `my_shop`.* TO `u`@`%`                   => true
            GRANT TRIGGER ON `other`.* TO `u`@`%`                            => true
            GRANT SELECT, SHOW VIEW, TRIGGER, EVENT ON `my_shop`.* TO `u`@`%` => false
            GRANT ALL PRIVILEGES ON `my\\_shop`.* TO `u`@`%`                 => false
            GRANT TRIGGER ON `my_shop`.`sale` TO `u`@`%`                     => false
            GRANT SELECT, TRIGGER ON *.* TO `u`@`%` WITH GRANT OPTION        => false
            """)
    void writeFlushesEverythingUnlessTheUserWouldSeeTriggers(String grant, boolean flushesEverything) {
        CatalogBuilder builder = new CatalogBuilder(Dialect.MYSQL);
        builder.add(Fact.RELATION, "my_shop", "sale", "table", null);
        MySqlCatalog.assumeHiddenTriggers(List.of(grant), builder);

        assertThat(TablePlans.write(builder.build(), "sale").has(Trait.WRITES_ANYTHING))
                .isEqualTo(flushesEverything);
    }

    @Test
    void writeBetweenDamagedQuotesIsFound() {
        String body = MySqlCatalog.withHiddenCode("begin set @a = 'it's'; delete from sale; set @b = 'it's'; end");

        assertThat(SqlReader.definition(body, Dialect.MYSQL).writes())
                .extracting(Write::table)
                .containsExactly("sale");
    }

    @Test
    void plainMessageIsNoCode() {
        String body = "signal sqlstate '45000' set message_text = 'cannot update this'";

        assertThat(MySqlCatalog.withHiddenCode(body)).isEqualTo(body);
    }
}
