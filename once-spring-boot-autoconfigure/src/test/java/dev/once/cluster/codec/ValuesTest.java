package dev.once.cluster.codec;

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
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.core.ParameterizedTypeReference;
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
        Page page = new Page();
        page.total = 42;

        assertThat(animals.write(new Animal())).isEqualTo("{\"once\":1,\"value\":{\"name\":\"s3cret\"}}");
        for (Runnable write : List.<Runnable>of(
                () -> animals.write(new Dog()),
                () -> animals.write(secretive),
                () -> untyped.write(Map.of("id", 1L)),
                () -> names.write(anyCase),
                () -> names.write(new LinkedCaseInsensitiveMap<String>()),
                () -> new ValueCodec(json, Page.class).write(page))) {
            assertThatIllegalArgumentException()
                    .isThrownBy(write::run)
                    .withMessageContaining("changed")
                    .withMessageNotContaining("s3cret");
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

    public static class Page extends ArrayList<String> {
        public long total;
    }
}
