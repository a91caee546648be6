package example.full;

import dev.once.Once;
import dev.once.OnceScope;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.springframework.stereotype.Service;

/** Shares its results between nodes. */
@Service
public class Rates {

    /** Jackson 2 needs modules for these types, and Jackson 3 does not. */
    public record Rate(UUID id, Instant at, LocalDate day, Optional<Duration> validFor, Optional<String> note) {}

    @Once(scope = OnceScope.CLUSTER, ttl = "1h")
    public List<Rate> rates(String currency, LocalDate day) {
        return List.of(
                new Rate(UUID.randomUUID(), Instant.now(), day, Optional.of(Duration.ofMinutes(5)), Optional.empty()));
    }
}
