package dev.once.integration.redis.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.core.ParameterizedTypeReference;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageImpl;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Slice;
import org.springframework.data.domain.SliceImpl;
import org.springframework.data.domain.Sort;
import org.springframework.util.LinkedCaseInsensitiveMap;

class ValuesTest {

    enum Tier {
        GOLD;

        @Override
        public String toString() {
            return "shiny";
        }
    }

    record Rich(
            BigDecimal price,
            ZonedDateTime at,
            Duration lasts,
            Optional<Tier> tier,
            Set<String> tags,
            Map<Long, List<int[]>> lines,
            Rich next) {

        public boolean isCheap() {
            return price.signum() == 0;
        }
    }

    public static class Animal {
        public String name = "s3cret";

        @JsonIgnore
        public String hidden;
    }

    static class Dog extends Animal {}

    record Chooser(
            @JsonTypeInfo(use = JsonTypeInfo.Id.CLASS) Object content) {}

    record Box<T>(T content) {}

    record Renamed(@JsonProperty("other") String name) {}

    static Stream<JsonCodec> mappers() {
        return Stream.of(new Jackson2Codec(), new Jackson3Codec());
    }

    private static Rich rich() {
        return new Rich(
                new BigDecimal("1.10"),
                ZonedDateTime.of(2026, 1, 2, 3, 4, 5, 6, ZoneId.of("Europe/Berlin")),
                Duration.ofMillis(1500),
                Optional.of(Tier.GOLD),
                new LinkedHashSet<>(List.of("z", "a")),
                Map.of(1L, List.of(new int[] {2})),
                null);
    }

    @Test
    void eachJacksonReadsWhatTheOtherWrote() {
        ValueCodec two = new ValueCodec(new Jackson2Codec(), Rich.class);
        ValueCodec three = new ValueCodec(new Jackson3Codec(), Rich.class);

        assertThat(three.read(two.write(rich()))).usingRecursiveComparison().isEqualTo(rich());
        assertThat(two.read(three.write(rich()))).usingRecursiveComparison().isEqualTo(rich());
    }

    @ParameterizedTest
    @MethodSource("mappers")
    void nullVoidAndGenericsTravel(JsonCodec json) {
        ValueCodec boxes = new ValueCodec(json, new ParameterizedTypeReference<List<Box<Long>>>() {}.getType());
        ValueCodec nothing = new ValueCodec(json, void.class);

        assertThat(boxes.read(boxes.write(List.of(new Box<>(1L))))).isEqualTo(List.of(new Box<>(1L)));
        assertThat(boxes.read(boxes.write(null))).isNull();
        assertThat(nothing.read(nothing.write(null))).isNull();
    }

    @ParameterizedTest
    @MethodSource("mappers")
    void valueThatWouldComeBackChangedIsRefused(JsonCodec json) {
        Animal secretive = new Animal();
        secretive.hidden = "s3cret";
        ValueCodec animals = new ValueCodec(json, Animal.class);
        ValueCodec untyped = new ValueCodec(json, new ParameterizedTypeReference<Map<String, Object>>() {}.getType());
        ValueCodec names = new ValueCodec(json, new ParameterizedTypeReference<Map<String, String>>() {}.getType());
        Map<String, String> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        anyCase.put("a", "b");
        CountedList page = new CountedList();
        page.total = 42;

        assertThat(animals.write(new Animal())).isEqualTo("{\"name\":\"s3cret\"}");
        for (Runnable write : List.<Runnable>of(
                () -> animals.write(new Dog()),
                () -> animals.write(secretive),
                () -> untyped.write(Map.of("id", 1L)),
                () -> names.write(anyCase),
                () -> names.write(new LinkedCaseInsensitiveMap<String>()),
                () -> new ValueCodec(json, CountedList.class).write(page))) {
            assertThatIllegalArgumentException()
                    .isThrownBy(write::run)
                    .withMessageContaining("changed")
                    .withMessageNotContaining("s3cret");
        }
    }

    public static class Priced {
        public int net = 10;
        transient Integer gross;

        @Override
        public boolean equals(Object other) {
            return other instanceof Priced priced && net == priced.net;
        }

        @Override
        public int hashCode() {
            return net;
        }
    }

    record Holder(Map<String, String> map, Set<String> set, Queue<String> queue) {}

    record Hashed(HashMap<String, Priced> map, HashSet<Priced> set) {}

    @ParameterizedTest
    @MethodSource("mappers")
    void transientFieldTravelsOnlyWhileItIsUnset(JsonCodec json) {
        Priced priced = new Priced();
        List<Runnable> writes = List.of(
                () -> new ValueCodec(json, Priced.class).write(priced),
                () -> new ValueCodec(json, Hashed.class).write(new Hashed(new HashMap<>(Map.of("a", priced)), null)),
                () -> new ValueCodec(json, Hashed.class).write(new Hashed(null, new HashSet<>(Set.of(priced)))));
        writes.forEach(Runnable::run);
        priced.gross = 12;

        writes.forEach(write ->
                assertThatIllegalArgumentException().isThrownBy(write::run).withMessageContaining("changed"));
    }

    @ParameterizedTest
    @MethodSource("mappers")
    void containerWithItsOwnWayToFindElementsIsRefusedBehindAnyView(JsonCodec json) {
        TreeMap<String, String> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        anyCase.put("a", "b");
        Map<String, String> identity = new IdentityHashMap<>(anyCase);

        assertThat(List.of(
                        new Holder(Collections.unmodifiableMap(anyCase), null, null),
                        new Holder(Collections.synchronizedMap(Collections.unmodifiableMap(anyCase)), null, null),
                        new Holder(Collections.checkedMap(anyCase, String.class, String.class), null, null),
                        new Holder(Collections.unmodifiableMap(new LinkedCaseInsensitiveMap<>()), null, null),
                        new Holder(null, Collections.unmodifiableMap(anyCase).keySet(), null),
                        new Holder(null, Collections.newSetFromMap(new IdentityHashMap<>()), null),
                        new Holder(null, identity.keySet(), null),
                        new Holder(null, null, new PriorityQueue<>(Comparator.reverseOrder()))))
                .allSatisfy(value -> assertThatIllegalArgumentException()
                        .isThrownBy(() -> new ValueCodec(json, Holder.class).write(value))
                        .withMessageContaining("changed"));
    }

    @ParameterizedTest
    @MethodSource("mappers")
    void viewsOfPlainContainersTravel(JsonCodec json) {
        ValueCodec codec = new ValueCodec(json, Holder.class);
        Map<String, String> one = Map.of("a", "b");

        for (Map<String, String> map : List.of(
                one,
                Collections.<String, String>emptyMap(),
                Collections.singletonMap("a", "b"),
                new HashMap<>(one),
                new LinkedHashMap<>(one),
                new TreeMap<>(one),
                new ConcurrentHashMap<>(one))) {
            for (Map<String, String> view :
                    List.of(map, Collections.unmodifiableMap(map), Collections.synchronizedMap(map))) {
                Holder holder = new Holder(view, Collections.unmodifiableSet(Set.of("a")), new LinkedList<>());
                assertThat(codec.read(codec.write(holder)))
                        .as(map.getClass().getName())
                        .isEqualTo(holder);
            }
        }
    }

    record Paged(Page<Box<Long>> page, Slice<Box<Long>> slice, PageRequest request, Sort sort) {}

    @ParameterizedTest
    @MethodSource("mappers")
    void pagesAndSlicesTravelBetweenBothJacksons(JsonCodec json) {
        Sort sort = Sort.by(Sort.Order.desc("name").ignoreCase().nullsLast(), Sort.Order.asc("id"));
        List<Box<Long>> content = List.of(new Box<>(1L));
        TypeShape.of(Paged.class);

        for (Pageable pageable : List.of(PageRequest.of(3, 1, sort), Pageable.unpaged(), Pageable.unpaged(sort))) {
            Paged paged = new Paged(
                    new PageImpl<>(content, pageable, 9),
                    new SliceImpl<>(content, pageable, true),
                    PageRequest.of(1, 2),
                    sort);
            String text = new ValueCodec(json, Paged.class).write(paged);
            assertThat(mappers())
                    .allSatisfy(reader -> assertThat(new ValueCodec(reader, Paged.class).read(text))
                            .isEqualTo(paged));
        }
    }

    @Test
    void typesThatNeedAClassFromTheJsonAreRefused() {
        Type abstractInside = new ParameterizedTypeReference<List<Box<CharSequence>>>() {}.getType();

        for (Type type : List.of(Object.class, Class.class, Runnable.class, Chooser.class, abstractInside)) {
            assertThatIllegalArgumentException().as(type.toString()).isThrownBy(() -> TypeShape.of(type));
        }
    }

    @Test
    void shapeShowsFieldsGenericsAndJsonNames() {
        assertThat(TypeShape.of(new ParameterizedTypeReference<Box<Long>>() {}.getType()))
                .contains("content:java.lang.Long");
        assertThat(TypeShape.of(Rich.class)).contains("price:java.math.BigDecimal", "[GOLD]", "int[]");
        assertThat(TypeShape.of(Renamed.class)).contains("other");
    }

    public static class CountedList extends ArrayList<String> {
        public long total;
    }
}
