package example.memory;

import dev.once.Once;
import dev.once.OnceCache;
import example.support.Apps;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.stream.IntStream;

/** Asks for more direct memory than its JVM has, while the heap stays far below the budget. */
final class DirectFlood {

    private DirectFlood() {}

    /** Its buffer lies too deep for Once to refuse it as something that is read only once. */
    static class Frame {
        private final Object content;

        Frame(int depth) {
            content = depth == 0 ? ByteBuffer.allocateDirect(4 << 20) : new Frame(depth - 1);
        }

        int size() {
            return content instanceof Frame inner ? inner.size() : ((ByteBuffer) content).capacity();
        }
    }

    static class Frames {
        @Once
        public Frame frame(int id) {
            return new Frame(6);
        }
    }

    public static void main(String[] arguments) {
        try (var context = Apps.start(Map.of("once.max-memory", "128MB"), Frames.class)) {
            Frames frames = context.getBean(Frames.class);
            long megabytes = IntStream.range(0, 100)
                    .map(id -> frames.frame(id).size() >> 20)
                    .sum();
            System.out.println("answered " + megabytes + " MB, and kept "
                    + context.getBean(OnceCache.class).count());
        }
    }
}
