package dev.once.sample.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.sample.support.SampleClient;
import java.util.List;
import java.util.Random;
import java.util.function.ObjLongConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Asks for entities whose writer flushes nothing by hand, and for more large results than the memory budget holds. */
final class Accounts {

    private static final int STATEMENTS = 5_000;

    private final SampleClient sample;
    private final List<Rising> balances =
            Stream.generate(() -> new Rising(0)).limit(10).toList();

    Accounts(SampleClient sample) {
        this.sample = sample;
        IntStream.range(0, balances.size())
                .forEach(id -> sample.put("/accounts/" + id, "0").ok());
    }

    void ask(Random random) {
        int id = random.nextInt(balances.size());
        ObjLongConsumer<JsonNode> expected = balances.get(id).expect();
        JsonNode answer = sample.get("/accounts/" + id).ok().json();
        assertThat(answer.required("id").asInt()).isEqualTo(id);
        expected.accept(answer, answer.required("balance").asLong());
        expected.accept(answer, answer.required("credit").asLong());
    }

    void askForStatement(Random random) {
        String number = Integer.toString(random.nextInt(STATEMENTS));
        assertThat(sample.get("/statements/" + number).ok().body()).isEqualTo(number);
    }

    void deposit(Random random) {
        int id = random.nextInt(balances.size());
        balances.get(id)
                .raise(balance ->
                        sample.put("/accounts/" + id, Long.toString(balance)).ok());
    }

    void checkCounters() {
        double hits = sample.meter("once_gets_total", "accounts", "find", "hit");
        double evicted = sample.meter("once_evictions_total", "accounts", "statement", "memory");
        System.out.printf("accounts: %.0f hits, and %.0f statements evicted for memory%n", hits, evicted);
        assertThat(List.of(hits, evicted))
                .as("hits of entities, and evictions; without both, this run proves too little")
                .allMatch(count -> count > 0);
    }

    /** An operator's flush empties the budget at any moment, so the heap can only be compared without the large results. */
    void checkBudgetAndEmptyIt() {
        assertThat(sample.meter("once_memory_bytes")).isLessThanOrEqualTo(sample.meter("once_memory_max_bytes"));
        sample.delete("/actuator/once/accounts/statement").ok();
    }
}
