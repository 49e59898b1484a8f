package dev.headwater.agent;

import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.TitleFile;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.stream.Stream;

/**
 * The agent's warm-up: it plays a synthetic title through two temporary agents, all on loopback. The first title that a
 * JVM plays costs over half a second of class loading and compiling. The warm-up spends that time at start-up, and not
 * while a viewer waits.
 */
public final class Rehearsal {
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    private static final long CACHE_BYTES = 64 << 20;
    private static final int SILENCE_MILLIS = 3_000;

    private Rehearsal() {}

    /**
     * Leaves nothing behind in the folder. Returns the final status of the second agent, which had the first as its
     * peer.
     */
    public static AgentStatus play(Path scratch) throws IOException {
        Path folder = Files.createTempDirectory(scratch, "headwater-warm-up");
        try (StandIn origin = new StandIn();
                Agent first = start(origin.url(), folder.resolve("first"));
                Agent second = start(origin.url(), folder.resolve("second"))) {
            watch(first, origin.title());
            watch(second, origin.title());
            return second.status();
        } finally {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(file);
                }
            }
        }
    }

    private static Agent start(URI server, Path cache) throws IOException {
        return Agent.start(new AgentSettings(
                server, ANY_PORT, ANY_PORT, cache, CACHE_BYTES, AgentSettings.UNLIMITED, Duration.ofMinutes(1)));
    }

    private static void watch(Agent agent, Manifest title) throws IOException {
        for (TitleFile file : title.files()) {
            try (Socket player =
                    new Socket(ANY_PORT.getAddress(), agent.gatewayUrl().getPort())) {
                String request = "GET " + new TitlePath(title.id(), file.path()).encoded()
                        + " HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";
                player.setSoTimeout(SILENCE_MILLIS);
                player.getOutputStream().write(request.getBytes(StandardCharsets.US_ASCII));
                if (player.getInputStream().transferTo(OutputStream.nullOutputStream()) < file.length()) {
                    throw new IOException(file.path() + " came back short");
                }
            }
        }
    }
}
