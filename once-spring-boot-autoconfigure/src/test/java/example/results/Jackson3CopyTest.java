package example.results;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import example.support.Apps;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;

class Jackson3CopyTest {

    static class Invoices {
        @Once(copy = true)
        public Map<String, JsonNode> invoice() {
            return Map.of("invoice", amount());
        }
    }

    private static JsonNode amount() {
        return JsonNodeFactory.instance.objectNode().put("total", new BigDecimal("1234567890123456.10"));
    }

    @Test
    void numberInATreeKeepsEveryDigit() {
        Apps.with(Invoices.class).run(context -> {
            Invoices invoices = context.getBean(Invoices.class);
            assertThat(List.of(invoices.invoice(), invoices.invoice())).containsOnly(Map.of("invoice", amount()));
            assertThat(Apps.counts(context, "invoices", "invoice")).containsExactly(1L, 1L, 0L, 0L);
        });
    }
}
