package example.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceFlush;
import example.support.Apps;
import java.io.InputStream;
import java.lang.reflect.Method;
import java.util.function.BiFunction;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class SelfCallTest {

    static class Base {

        @Once
        public long quote(String sku, long amount) {
            return amount;
        }

        public long inherited() {
            return quote("A", 1);
        }
    }

    static class Shop extends Base {

        Shop self;
        long[] amounts = {1};

        @Override
        public long quote(String sku, long amount) {
            return super.quote(sku, amount);
        }

        public long quote(String sku) {
            return 0;
        }

        @OnceFlush
        public void write() {}

        public long direct(boolean flag, double factor) {
            try {
                return 1
                        + quote(
                                flag ? "A" : "B" + factor,
                                switch ((int) factor) {
                                    case 1 -> amounts[0]++ * 2;
                                    default -> (long) (factor / 2) << 3;
                                });
            } catch (IllegalStateException e) {
                write();
                return 0;
            }
        }

        public LongSupplier lambda() {
            return () -> quote("A", 1);
        }

        public BiFunction<String, Long, Long> reference() {
            return this::quote;
        }

        public Runnable anonymous() {
            return new Runnable() {
                @Override
                public void run() {
                    quote("A", 1);
                }
            };
        }

        public long harmless(Shop other) {
            BiFunction<String, Long, Long> reference = self::quote;
            return self.quote(toString(), quote("overload")) + other.quote("A", amounts[0]) + reference.apply("A", 1L);
        }
    }

    @Test
    void warnsOfEachCallOnThisAndOfNoOther(CapturedOutput output) {
        Apps.with(Shop.class).run(context -> assertThat(context).hasNotFailed());

        assertThat(Pattern.compile("SelfCallTest\\$(\\S+ calls \\w+)")
                        .matcher(output.getAll())
                        .results()
                        .map(match -> match.group(1)))
                .containsExactlyInAnyOrder(
                        "Shop.direct calls quote",
                        "Shop.direct calls write",
                        "Shop.lambda calls quote",
                        "Shop.reference calls quote",
                        "Shop$1.run calls quote",
                        "Base.inherited calls quote");
        assertThat(output.getAll()).contains("@Once on shop.quote", "Memo.once", "once.mode=aspectj", "second bean");
    }

    public static class Unreadable {

        @Once
        public Object token() {
            return new Object();
        }
    }

    @Test
    void classFileThatCannotBeReadIsSkipped() throws Exception {
        byte[] real = Unreadable.class
                .getResourceAsStream("SelfCallTest$Unreadable.class")
                .readAllBytes();
        var loader = new ClassLoader(getClass().getClassLoader()) {
            final Class<?> type = defineClass(Unreadable.class.getName(), real, 0, real.length);

            @Override
            public InputStream getResourceAsStream(String name) {
                return name.contains("Unreadable")
                        ? new java.io.ByteArrayInputStream(new byte[] {1, 2, 3})
                        : super.getResourceAsStream(name);
            }
        };
        Method token = loader.type.getMethod("token");

        Apps.with().withClassLoader(loader).withBean("unreadable", loader.type).run(context -> {
            Object bean = context.getBean("unreadable");
            assertThat(token.invoke(bean)).isSameAs(token.invoke(bean));
        });
    }
}
