package dev.once.integration.jdbc.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.integration.jdbc.sql.Dialect;
import dev.once.integration.jdbc.sql.Trait;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** MySQL lists no trigger to a user who lacks the privilege. */
class HiddenTriggersTest {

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

        assertThat(TablePlans.insert(builder.build(), "sale").has(Trait.WRITES_ANYTHING))
                .isEqualTo(flushesEverything);
    }
}
