package example.support;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;

/**
 * Loopback ports for servers that must be told theirs. A port that the system has just called free can go to another JVM
 * before the server binds it, so each JVM owns a block below those that the system hands out.
 */
public final class Ports {

    private static final int FIRST = 20_000;
    private static final int END = 22_000;
    private static final int BLOCK = 100;

    /** Bound to the block's first port until the JVM ends, which keeps other JVMs out of the block. */
    private static ServerSocket claim;

    private static int given;

    private Ports() {}

    public static synchronized int free() throws IOException {
        if (claim == null) {
            claim = claimBlock();
        }
        for (int tried = 1; tried < BLOCK; tried++) {
            int port = claim.getLocalPort() + 1 + given++ % (BLOCK - 1);
            try (ServerSocket unused = bind(port)) {
                if (unused != null) {
                    return port;
                }
            }
        }
        throw new BindException("Every port in the block from " + claim.getLocalPort() + " is in use");
    }

    private static ServerSocket claimBlock() throws IOException {
        for (int port = FIRST; port < END; port += BLOCK) {
            ServerSocket socket = bind(port);
            if (socket != null) {
                return socket;
            }
        }
        throw new BindException("Every block of ports from " + FIRST + " to " + END + " is in use");
    }

    /** Gives {@code null} if the port is in use. */
    private static ServerSocket bind(int port) throws IOException {
        try {
            return new ServerSocket(port, 1, InetAddress.getLoopbackAddress());
        } catch (BindException inUse) {
            return null;
        }
    }
}
