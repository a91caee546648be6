package example.memory;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;

/** A typical row. All lines share their currency. */
record Line(UUID id, String name, String currency, BigDecimal price, int count, Instant added) {

    static Line of(int number) {
        return new Line(
                new UUID(number, number),
                "Product " + number,
                "EUR",
                BigDecimal.valueOf(1000L + number, 2),
                number,
                Instant.ofEpochSecond(number + 1L));
    }

    static List<Line> many(int count) {
        return IntStream.range(0, count).mapToObj(Line::of).toList();
    }
}
