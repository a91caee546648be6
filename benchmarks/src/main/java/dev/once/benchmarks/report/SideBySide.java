package dev.once.benchmarks.report;

import dev.once.benchmarks.Calls;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/**
 * Measures {@link Calls} in two JVMs that are alive together and take turns, one iteration each. A machine's speed drifts from
 * second to second, and this way the drift reaches both alike.
 */
final class SideBySide {
    /** JMH gives its JVMs the class path that it finds in this property. */
    static final String CLASS_PATH = "java.class.path";

    private static final int TURN_MILLIS = 60;
    private static final int WARM_UP_MILLIS = 12_000;
    private static final int ROUNDS = 8;

    /** One JVM. Both sides must have as many works, and those in the same place are measured one after the other. */
    record Side(String classPath, List<String> works, Map<String, String> parameters) {}

    /** The nanoseconds per call of each work, in each pair of JVMs. */
    record Times(List<Map<String, Double>> ours, List<Map<String, Double>> theirs) {}

    /** Closing it ends a JVM that still waits for its turn. */
    private record Fork(FutureTask<Map<String, Double>> result, Socket turns) implements AutoCloseable {
        /** Waits for the end of the turn, and tells whether the JVM wants another. If it has failed, this throws why. */
        boolean takeTurn() throws IOException, InterruptedException, ExecutionException {
            turns.getOutputStream().write(0);
            boolean more = turns.getInputStream().read() >= 0;
            if (!more) {
                result.get();
            }
            return more;
        }

        @Override
        public void close() throws IOException {
            turns.close();
        }
    }

    private SideBySide() {}

    static Times measure(Side ours, Side theirs, Jmh jmh) throws IOException, InterruptedException, ExecutionException {
        Times times = new Times(new ArrayList<>(), new ArrayList<>());
        for (int pair = 0; pair < (jmh.quick() ? 1 : 6); pair++) {
            try (Fork one = start(ours, "ours", jmh);
                    Fork other = start(theirs, "theirs", jmh)) {
                Fork first = pair % 2 == 0 ? one : other;
                Fork second = pair % 2 == 0 ? other : one;
                for (boolean working = true; working; ) {
                    working = first.takeTurn();
                    working &= second.takeTurn();
                }
                times.ours().add(one.result().get());
                times.theirs().add(other.result().get());
            }
        }
        return times;
    }

    /** Returns when the JVM is ready for its first turn. */
    private static Fork start(Side side, String name, Jmh jmh)
            throws IOException, InterruptedException, ExecutionException {
        String own = System.getProperty(CLASS_PATH);
        System.setProperty(CLASS_PATH, side.classPath());
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Map<String, String> parameters = new HashMap<>(side.parameters());
            parameters.put("turns", String.valueOf(server.getLocalPort()));
            int warmUp = WARM_UP_MILLIS / TURN_MILLIS / side.works().size();
            FutureTask<Map<String, Double>> result = new FutureTask<>(() -> {
                try (server) {
                    return jmh.inTurn(
                            Calls.class, name, side.works(), new Jmh.Rounds(TURN_MILLIS, warmUp, ROUNDS), parameters);
                }
            });
            new Thread(result).start();
            try {
                Socket turns = server.accept();
                turns.setTcpNoDelay(true);
                return new Fork(result, turns);
            } catch (IOException closed) {
                // The JVM has ended before its first turn, and its own failure says why.
                result.get();
                throw closed;
            }
        } finally {
            System.setProperty(CLASS_PATH, own);
        }
    }
}
