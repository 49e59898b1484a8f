package dev.headwater.system.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;

/** Finds free ports on loopback, for programs that cannot choose their own. */
public final class Ports {
    /**
     * The range lies below the kernel's ephemeral ports, so that no outgoing connection takes a port while its program
     * is still starting.
     */
    private static final int FIRST = 10_000;

    private static final int COUNT = 20_000;
    private static final AtomicInteger NEXT = new AtomicInteger(new SecureRandom().nextInt(COUNT));

    private Ports() {}

    public static int free() {
        while (true) {
            int port = FIRST + NEXT.incrementAndGet() % COUNT;
            if (catchThrowable(() -> new ServerSocket(port, 1, InetAddress.getLoopbackAddress()).close()) == null) {
                return port;
            }
        }
    }

    public static URI urlOf(int port) {
        return URI.create("http://127.0.0.1:" + port);
    }

    public static void awaitOpen(int port, Program program) {
        await().atMost(Duration.ofSeconds(60))
                .pollInterval(Duration.ofMillis(50))
                .failFast(
                        () -> assertThat(program.isAlive()).as(program::errors).isTrue())
                .until(() -> catchThrowable(() -> new Socket(InetAddress.getLoopbackAddress(), port).close()) == null);
    }
}
