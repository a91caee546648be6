package dev.once.core.flush;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.core.label.FlushClock;
import dev.once.core.label.Label;
import dev.once.core.label.TableFamilies;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class TableWritesTest {

    @Test
    void transactionOfMillionWritesRepeatsOneFlushOfAllRows() {
        TableFamilies families = new TableFamilies();
        TransactionState transaction = new TransactionState(true, new TransactionStart(0, null));
        List<TableWrites> repeated = new ArrayList<>();
        Consumer<TableWrites> flusher = repeated::add;
        for (int id = 0; id < 1_000_000; id++) {
            TableWrites write = new TableWrites(families);
            write.row("product", String.valueOf(id));
            transaction.wrote(write, flusher);
        }
        transaction.completed(true);

        assertThat(repeated).hasSize(1);
        assertThat(repeated.get(0).toFlush(true).commands())
                .containsExactly(ClusterCommand.of(ClusterCommand.Kind.TAG, ",table,product,*"));
    }

    @Test
    void flushOfEverythingCountsForTableThatIsFirstReadLater() {
        TableFamilies families = new TableFamilies();
        long began = FlushClock.now();
        TableWrites write = new TableWrites(families);
        write.everything();
        new FlushBatch(List.of(write.toFlush(false))).apply(() -> {});
        Label label = families.of("product").whole();

        assertThat(label.group().flushedAt(label.path(), began)).isNotEqualTo(FlushClock.NEVER);
        assertThat(label.group().flushedAt(label.path(), FlushClock.now())).isEqualTo(FlushClock.NEVER);
    }
}
