package dev.once.benchmarks;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;

/** Lets a forked JVM work only while the JVM that it is compared with rests. The process that forked both hands out the turns. */
final class Turn implements AutoCloseable {
    private final Socket socket;

    Turn(int port) throws IOException {
        socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setTcpNoDelay(true);
    }

    void await() throws IOException {
        if (socket.getInputStream().read() < 0) {
            throw new IOException("The other side of the benchmark has failed");
        }
    }

    void end() throws IOException {
        socket.getOutputStream().write(0);
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
