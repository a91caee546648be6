package example.cluster;

import example.support.Task;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** A loopback relay between one node and Redis, which a test can freeze or cut. */
final class Relay implements AutoCloseable {

    private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final AtomicInteger leaseCommands = new AtomicInteger();
    private final AtomicLong bytes = new AtomicLong();
    private final int target;
    private boolean frozen;
    private volatile boolean cut;

    Relay(int target) throws IOException {
        this.target = target;
        Task.start("relay", this::accept);
    }

    int port() {
        return server.getLocalPort();
    }

    /** How many commands for results have passed. */
    int leaseCommands() {
        return leaseCommands.get();
    }

    /** How many bytes have passed, in both directions. */
    long bytes() {
        return bytes.get();
    }

    /** Holds all bytes back, to deliver them late. */
    synchronized void freeze() {
        frozen = true;
    }

    /** Drops the connections with whatever was under way, and refuses new ones. */
    void cut() throws IOException {
        cut = true;
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    synchronized void heal() {
        frozen = false;
        cut = false;
        notifyAll();
    }

    private Void accept() throws IOException {
        while (!server.isClosed()) {
            Socket client = server.accept();
            try {
                Socket redis = new Socket(InetAddress.getLoopbackAddress(), target);
                sockets.addAll(List.of(client, redis));
                // Before any byte can pass, or a client that reconnects gets a command through now and then.
                if (cut) {
                    cut();
                }
                Task.start("relay", () -> pump(client, redis));
                Task.start("relay", () -> pump(redis, client));
            } catch (IOException redisIsDown) {
                client.close();
            }
        }
        return null;
    }

    private Void pump(Socket from, Socket to) throws Exception {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            byte[] buffer = new byte[8192];
            for (int count = from.getInputStream().read(buffer);
                    count > 0;
                    count = from.getInputStream().read(buffer)) {
                awaitThaw();
                bytes.addAndGet(count);
                if (new String(buffer, 0, count, StandardCharsets.ISO_8859_1).contains("}:lease")) {
                    leaseCommands.incrementAndGet();
                }
                to.getOutputStream().write(buffer, 0, count);
            }
        } finally {
            sockets.remove(from);
        }
        return null;
    }

    private synchronized void awaitThaw() throws InterruptedException {
        while (frozen) {
            wait();
        }
    }

    @Override
    public void close() throws IOException {
        server.close();
        heal();
        cut();
    }
}
