package example.results;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import example.support.Apps;
import example.support.Jvm;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** JDK 24 and later print a warning when anything uses {@code sun.misc.Unsafe}, so Kryo must not even load its access to it. */
@Tag("fork")
class CopyWithoutUnsafeTest {

    static class Box {
        List<Box> parts = new ArrayList<>();
    }

    static class Boxes {
        @Once(copy = true)
        public Box box() {
            return new Box();
        }
    }

    public static void main(String[] arguments) {
        try (var context = Apps.start(Map.of(), Boxes.class)) {
            Boxes boxes = context.getBean(Boxes.class);
            System.out.println("copied: " + (boxes.box() != boxes.box()) + ", hits: "
                    + Apps.counts(context, "boxes", "box").get(0) + ", property: " + System.getProperty("kryo.unsafe"));
        }
    }

    @Test
    void copyLoadsNothingOfKryosThatUsesUnsafe() throws Exception {
        assertThat(Jvm.run(List.of("-verbose:class"), CopyWithoutUnsafeTest.class))
                .contains("copied: true, hits: 1, property: null", "kryo5.Kryo ")
                .doesNotContain("kryo5.unsafe.");
    }
}
