package dev.once.spring.config;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;
import org.springframework.util.Assert;
import org.springframework.util.unit.DataSize;

/** An amount of memory, or {@link Long#MAX_VALUE} for no limit. */
public record MemorySetting(long bytes) {

    /** Reads a share of the heap, a size with its unit, or {@code never}. Throws {@link IllegalArgumentException} for anything else. */
    public static MemorySetting of(String text) {
        String plain = text.replaceAll("\\s", "").toUpperCase(Locale.ROOT);
        if (plain.equals("NEVER")) {
            return new MemorySetting(Long.MAX_VALUE);
        }
        long bytes;
        if (plain.matches("(100(\\.0+)?|\\d?\\d(\\.\\d+)?)%")) {
            bytes = (long) (Runtime.getRuntime().maxMemory() / 100.0 * Double.parseDouble(plain.replace("%", "")));
        } else {
            Assert.isTrue(plain.matches("\\d{1,12}(B|[KMGT](I?B|I)?)"), "not a size");
            // As the JVM and Kubernetes write them too: 512m and 512Mi.
            try {
                bytes = DataSize.parse(plain.replaceFirst("I?B?$", "") + "B").toBytes();
            } catch (ArithmeticException e) {
                throw new IllegalArgumentException("too large", e);
            }
        }
        Assert.isTrue(bytes > 0, "not positive");
        return new MemorySetting(bytes);
    }

    @JsonValue
    @Override
    public String toString() {
        return bytes == Long.MAX_VALUE ? "never" : bytes + "B";
    }
}
