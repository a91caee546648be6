package dev.once.integration.monitoring.endpoint;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OperatorLogTest {

    @ParameterizedTest
    @CsvSource({
        "prices, prices",
        "product:*, product:*",
        "product:42, product:<value>",
        "product:42*, product:<value>",
        "product:sku:42, product:sku:<value>",
        "prices42, <value>"
    })
    void tagIsLoggedOnlyAsFarAsItIsDeclared(String tag, String logged) {
        assertThat(OperatorLog.withoutValue(tag, List.of("prices", "product:*", "product:sku:*")))
                .isEqualTo(logged);
    }
}
