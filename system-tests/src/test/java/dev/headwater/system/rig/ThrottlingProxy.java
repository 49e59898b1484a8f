package dev.headwater.system.rig;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A TCP proxy on loopback that can limit the download rate, stall an upload, or break its connections. All its
 * connections share the rate.
 */
public final class ThrottlingProxy implements AutoCloseable {
    private static final int PACKET_BYTES = 4096;

    private final ServerSocket entrance = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final AtomicLong bytesUp = new AtomicLong();
    private final AtomicLong freeAtNanos = new AtomicLong(System.nanoTime());
    private volatile URI server;
    private volatile long downBytesPerSecond;
    private volatile long mostBytesUp = Long.MAX_VALUE;
    private volatile CompletableFuture<Void> unblocked = CompletableFuture.completedFuture(null);

    public ThrottlingProxy(URI server) throws IOException {
        this.server = server;
        start(() -> {
            while (true) {
                connect(entrance.accept());
            }
        });
    }

    public URI url() {
        return URI.create("http://127.0.0.1:" + entrance.getLocalPort());
    }

    public ThrottlingProxy limitTo(long bytesPerSecond) {
        downBytesPerSecond = bytesPerSecond;
        return this;
    }

    /** Stalls the upload once that many bytes have gone to the server, until {@link #reconnectTo} is called. */
    public ThrottlingProxy blockAfter(long bytes) {
        unblocked = new CompletableFuture<>();
        mostBytesUp = bytes;
        return this;
    }

    public boolean isBlocked() {
        return bytesUp.get() >= mostBytesUp;
    }

    /** Breaks the open connections, ends any stall, and sends new connections to this server. */
    public void reconnectTo(URI newServer) throws IOException {
        server = newServer;
        for (Socket socket : sockets) {
            socket.close();
        }
        mostBytesUp = Long.MAX_VALUE;
        unblocked.complete(null);
    }

    /** Sends new connections to another server and leaves open ones alone, as a change in DNS would. */
    public void redirectTo(URI newServer) {
        server = newServer;
    }

    public long bytesUp() {
        return bytesUp.get();
    }

    private void connect(Socket near) {
        sockets.add(near);
        start(() -> {
            try (near;
                    Socket far = new Socket(server.getHost(), server.getPort())) {
                sockets.add(far);
                near.setTcpNoDelay(true);
                far.setTcpNoDelay(true);
                start(() -> {
                    try (far) {
                        carryUp(near, far.getOutputStream());
                    }
                });
                carryDown(far.getInputStream(), near.getOutputStream());
            }
        });
    }

    private void carryUp(Socket near, OutputStream to) throws IOException {
        byte[] packet = new byte[16 * PACKET_BYTES];
        for (int count = near.getInputStream().read(packet);
                count > 0;
                count = near.getInputStream().read(packet)) {
            if (isBlocked()) {
                unblocked.join();
            }
            to.write(packet, 0, count);
            bytesUp.addAndGet(count);
        }
    }

    private void carryDown(InputStream from, OutputStream to) throws IOException {
        byte[] packet = new byte[PACKET_BYTES];
        for (int count = from.read(packet); count > 0; count = from.read(packet)) {
            long nanos = downBytesPerSecond == 0 ? 0 : count * 1_000_000_000L / downBytesPerSecond;
            long arrival = freeAtNanos.updateAndGet(free -> Math.max(free, System.nanoTime() - 5_000_000) + nanos);
            RealTime.letPass(Duration.ofNanos(arrival - System.nanoTime()));
            to.write(packet, 0, count);
        }
    }

    private static void start(Work work) {
        Thread thread = new Thread(() -> {
            try {
                work.run();
            } catch (IOException closed) {
                // Each of these threads ends when its socket is closed.
            }
        });
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void close() throws IOException {
        entrance.close();
        reconnectTo(server);
    }

    private interface Work {
        void run() throws IOException;
    }
}
