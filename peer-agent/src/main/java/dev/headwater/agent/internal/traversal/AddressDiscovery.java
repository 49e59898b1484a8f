package dev.headwater.agent.internal.traversal;

import dev.headwater.agent.internal.Clock;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.traversal.internal.Stun;
import io.netty.channel.EventLoop;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Learns the agent's public UDP address in each IP family by STUN. While any title is open it asks again every few
 * seconds, which keeps the router's mapping alive and shows when the address has changed.
 */
final class AddressDiscovery {
    private static final long KEEP_ALIVE_MILLIS = 15_000;
    private static final long RETRY_MILLIS = 250;
    private static final int TRIES = 3;
    private static final int DEFAULT_PORT = 3478;

    private final EventLoop loop;
    private final Clock clock;
    private final UdpPort udp;
    private final Runnable onNews;
    private String url = "";
    private List<StunClient> clients = List.of();
    private CompletableFuture<Void> firstRound = CompletableFuture.completedFuture(null);
    private @Nullable Runnable cancelTimer;

    /** {@code onNews} runs after each answer, and when a round of requests has had none. */
    AddressDiscovery(EventLoop loop, UdpPort udp, Runnable onNews) {
        this.loop = loop;
        this.clock = Clock.of(loop);
        this.udp = udp;
        this.onNews = onNews;
    }

    /** Completes when the server has answered, or has had time to. It never fails. */
    CompletableFuture<Void> start(String serverUrl) {
        if (!firstRound.isDone() || (serverUrl.equals(url) && cancelTimer != null && mapped().isPresent())) {
            return firstRound;
        }
        stop();
        url = serverUrl;
        firstRound = new CompletableFuture<>();
        // The system's resolver blocks, so it runs on another thread.
        CompletableFuture.supplyAsync(() -> resolve(serverUrl))
                .thenAcceptAsync(
                        servers -> {
                            clients = servers.stream()
                                    .map(server -> new StunClient(server, udp))
                                    .toList();
                            ask(clients.isEmpty() ? TRIES : 0);
                        },
                        loop);
        return firstRound;
    }

    void stop() {
        Optional.ofNullable(cancelTimer).ifPresent(Runnable::run);
        cancelTimer = null;
        firstRound.complete(null);
    }

    /** The public address in IPv4 if the server has such an address, since that is where NAT is, or else in IPv6. */
    Optional<PeerAddress> mapped() {
        return clients.stream().findFirst().flatMap(StunClient::mapped);
    }

    List<PeerAddress> allMapped() {
        return clients.stream().flatMap(client -> client.mapped().stream()).toList();
    }

    List<Long> proofs() {
        return clients.stream()
                .flatMapToLong(client -> client.proof().stream())
                .boxed()
                .toList();
    }

    boolean onStun(Stun.Binding binding, InetSocketAddress sender) {
        boolean isAnswer = clients.stream().anyMatch(client -> client.onStun(binding, sender));
        if (isAnswer && mapped().isPresent()) {
            onNews.run();
            firstRound.complete(null);
        }
        return isAnswer;
    }

    boolean onOtherDatagram(ByteBuffer content, InetSocketAddress sender) {
        return clients.stream().anyMatch(client -> client.onOtherDatagram(content, sender));
    }

    private void ask(int tries) {
        if (tries < TRIES) {
            clients.stream()
                    .filter(client -> tries == 0 || !client.isAnswered())
                    .forEach(StunClient::ask);
            cancelTimer = clock.schedule(RETRY_MILLIS, () -> ask(tries + 1));
        } else {
            cancelTimer = clock.schedule(KEEP_ALIVE_MILLIS, () -> ask(0));
            onNews.run();
            firstRound.complete(null);
        }
    }

    /** One address of each family, IPv4 first. There are none if the URL is empty, or its host cannot be found. */
    private static List<InetSocketAddress> resolve(String url) {
        try {
            URI server = new URI(url.replaceFirst(":", "://"));
            List<InetAddress> all =
                    server.getHost() == null ? List.of() : List.of(InetAddress.getAllByName(server.getHost()));
            return Stream.of(Inet4Address.class, Inet6Address.class)
                    .flatMap(family -> all.stream().filter(family::isInstance).limit(1))
                    .map(address ->
                            new InetSocketAddress(address, server.getPort() < 0 ? DEFAULT_PORT : server.getPort()))
                    .toList();
        } catch (URISyntaxException | UnknownHostException | IllegalArgumentException e) {
            LoggerFactory.getLogger(AddressDiscovery.class).warn("Cannot use the STUN server: {}", e.getMessage());
            return List.of();
        }
    }
}
