package dev.once.sample.soak;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.LongConsumer;
import java.util.function.ObjLongConsumer;
import tools.jackson.databind.JsonNode;

/** A number on the server that one thread raises. An answer must hold no less than was confirmed before its request. */
final class Rising {

    private volatile long sent;
    private volatile long confirmed;

    Rising(long first) {
        sent = first;
    }

    void raise(LongConsumer send) {
        long next = sent + 1;
        sent = next;
        send.accept(next);
        confirmed = next;
    }

    /** To be asked before a request. It judges the number in the answer. */
    ObjLongConsumer<JsonNode> expect() {
        long lowest = confirmed;
        return (answer, actual) ->
                assertThat(actual).as("the number in %s", answer).isBetween(lowest, sent);
    }
}
