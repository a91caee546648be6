package dev.once.integration.redis.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.once.core.key.UserKey;
import java.net.URI;
import java.sql.Timestamp;
import java.util.Date;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Sort;
import org.springframework.data.jpa.domain.JpaSort;

class KeyEncodingTest {

    private static List<String> encodings() {
        Timestamp finer = new Timestamp(1000);
        finer.setNanos(1);
        return Stream.of(
                        new Date(1000),
                        new Date(1001),
                        new java.sql.Date(1000),
                        new Timestamp(1000),
                        finer,
                        URI.create("urn:a"),
                        "urn:a",
                        Sort.unsorted(),
                        Sort.by("a", "b"),
                        Sort.by("b", "a"),
                        Sort.by("a"),
                        Sort.by("a").descending(),
                        Sort.by(Sort.Order.asc("a").ignoreCase()),
                        Sort.by(Sort.Order.asc("a").nullsLast()),
                        Pageable.unpaged(),
                        Pageable.unpaged(Sort.by("a")),
                        PageRequest.of(0, 1),
                        PageRequest.of(1, 1),
                        PageRequest.of(0, 2),
                        PageRequest.of(0, 1, Sort.by("a")))
                .map(KeyEncoding::encode)
                .toList();
    }

    @Test
    void datesUrisSortsAndPageRequestsShareATextOnlyIfEqual() {
        assertThat(encodings()).doesNotHaveDuplicates().isEqualTo(encodings());
    }

    @Test
    void subclassThatMayHoldMoreHasNoText() {
        assertThat(List.of(new Date(1) {}, JpaSort.unsafe("a"), PageRequest.of(0, 1, JpaSort.unsafe("a"))))
                .allSatisfy(key -> assertThatIllegalArgumentException().isThrownBy(() -> KeyEncoding.encode(key)));
    }

    @Test
    void userHasTheTextOfNameAuthoritiesAndIssuers() {
        assertThat(KeyEncoding.encode(new UserKey("ann", new Object[] {"B", "A", "B"}, List.of("one", "one"))))
                .isEqualTo(KeyEncoding.encode(List.of("ann", Set.of("A", "B"), Set.of("one"))));
    }
}
