package dev.once.integration.redis.sync;

import dev.once.core.label.LabelMatcher;
import dev.once.core.label.LabelPath;
import dev.once.core.support.Digests;
import java.util.Arrays;
import java.util.Collection;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One label in the record of exact flushes.
 *
 * @param token shared by the entries of one sync. It digests the whole history up to them.
 * @param field the digest of the field whose generation the flush moved
 */
public record RecordEntry(long number, long token, long field, LabelMatcher label) {

    /** What a node sends. The script puts the number and the token before each line. */
    public static String format(String field, Collection<LabelMatcher> labels) {
        long digest = Digests.of(field);
        return labels.stream()
                .map(label -> Stream.concat(
                                Stream.of(
                                        digest,
                                        label.path().owner(),
                                        label.path().kind(),
                                        label.path().value()),
                                label.comparable().stream().sorted())
                        .map(Long::toHexString)
                        .collect(Collectors.joining(" ")))
                .collect(Collectors.joining("\n"));
    }

    /** The entry of a line, or {@code null} if it is none. */
    public static @Nullable RecordEntry parse(String line) {
        String[] words = line.split(" ", -1);
        try {
            long[] digests = Stream.of(words)
                    .skip(1)
                    .mapToLong(word -> Long.parseLong(word, 16))
                    .toArray();
            if (digests.length < 5) {
                return null;
            }
            Set<Long> kinds = Arrays.stream(digests).skip(5).boxed().collect(Collectors.toUnmodifiableSet());
            return new RecordEntry(
                    Long.parseLong(words[0]),
                    digests[0],
                    digests[1],
                    new LabelMatcher(new LabelPath(digests[2], digests[3], digests[4]), kinds));
        } catch (NumberFormatException e) {
            return null;
        }
    }

    public Position position() {
        return new Position(number, token);
    }
}
