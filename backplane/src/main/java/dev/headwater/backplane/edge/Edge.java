package dev.headwater.backplane.edge;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.headwater.swarm.format.Bytes;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;
import reactor.netty.http.server.HttpServerRequest;

/**
 * The per-address rate limiter, which also finds a client's address behind trusted proxies. It is thread-safe.
 *
 * <p>Each address has a token bucket for each {@link Limit}. A bucket is stored as one number, the time at which it
 * will be full again, so that taking a token is a single atomic update.
 */
public final class Edge {
    /** A bucket holds this many seconds of its rate, so that a whole office can join when a premiere begins. */
    static final int BURST_SECONDS = 10;

    private static final long NANOS_PER_SECOND = 1_000_000_000;
    private static final int MAX_ADDRESSES = 200_000;
    /** IPv6 addresses are limited by their /64 prefix, because one subscriber has a whole /64. */
    private static final int IPV6_SUBSCRIBER_BYTES = 8;

    private static final Pattern WITH_PORT = Pattern.compile("^(\\[.*]|[^:]*):\\d+$");

    private final EdgeSettings settings;
    private final LongSupplier clockNanos;
    private final Map<Limit, Counter> refusals = new EnumMap<>(Limit.class);
    private final Map<Bytes, Integer> connections = new ConcurrentHashMap<>();
    /** For each bucket, the time at which it will be full again. */
    private final Cache<BucketKey, AtomicLong> fullAtNanos = Caffeine.newBuilder()
            .maximumSize(MAX_ADDRESSES)
            .expireAfterAccess(Duration.ofSeconds(BURST_SECONDS))
            .executor(Runnable::run)
            .build();

    private record BucketKey(Limit limit, Bytes subscriber) {}

    public Edge(EdgeSettings settings, MeterRegistry registry, LongSupplier clockNanos) {
        this.settings = settings;
        this.clockNanos = clockNanos;
        EnumSet.complementOf(EnumSet.of(Limit.PEERS))
                .forEach(limit -> refusals.put(
                        limit,
                        Counter.builder("headwater.limit.refusals")
                                .description("Requests and connections that a limit turned away")
                                .tag("limit", limit.key())
                                .register(registry)));
    }

    /** The client's address: the socket's, or the one in X-Forwarded-For if the socket is a trusted proxy's. */
    public InetAddress clientOf(HttpServerRequest request) {
        return clientOf(requireNonNull(request.connectionRemoteAddress()), request.requestHeaders());
    }

    public InetAddress clientOf(SocketAddress remote, HttpHeaders headers) {
        InetAddress socket = ((InetSocketAddress) remote).getAddress();
        return isProxy(socket) ? clientOf(socket, headers.getAll("X-Forwarded-For")) : socket;
    }

    /**
     * Each proxy appends its own client to X-Forwarded-For, so the list is read from the end, up to the first address
     * that is not a trusted proxy.
     */
    InetAddress clientOf(InetAddress socket, List<String> forwardedFor) {
        String[] hops = String.join(",", forwardedFor).split(",", -1);
        InetAddress client = socket;
        for (int hop = hops.length - 1; hop >= 0 && isProxy(client); hop--) {
            InetAddress named = NetUtil.createInetAddressFromIpAddressString(withoutPort(hops[hop].strip()));
            if (named == null) {
                break;
            }
            client = named;
        }
        return client;
    }

    /** Takes a token from the address's bucket. Returns false, and counts a refusal, if the bucket is empty. */
    public boolean allows(Limit limit, InetAddress client) {
        if (isIn(settings.unlimited(), client)) {
            return true;
        }
        long now = clockNanos.getAsLong();
        long costNanos = NANOS_PER_SECOND / settings.valueOf(limit);
        long latest = now + BURST_SECONDS * NANOS_PER_SECOND - costNanos;
        long before = fullAtNanos
                .get(new BucketKey(limit, subscriberOf(client)), key -> new AtomicLong(now))
                .getAndUpdate(at -> at > latest ? at : Math.max(at, now) + costNanos);
        return before <= latest || countRefusal(limit);
    }

    /**
     * Counts a connection until {@link #onClosed}, and returns whether it is within the limit. A trusted proxy has no
     * limit, because its connections carry many clients.
     */
    boolean onOpened(InetAddress socket) {
        return connections.merge(subscriberOf(socket), 1, Integer::sum) <= settings.valueOf(Limit.CONNECTIONS)
                || isProxy(socket)
                || isIn(settings.unlimited(), socket)
                || countRefusal(Limit.CONNECTIONS);
    }

    void onClosed(InetAddress socket) {
        connections.computeIfPresent(subscriberOf(socket), (subscriber, count) -> count == 1 ? null : count - 1);
    }

    boolean isProxy(InetAddress address) {
        return isIn(settings.proxies(), address);
    }

    long idleMillis() {
        return 1000L * settings.valueOf(Limit.IDLE_SECONDS);
    }

    /** Counts a refusal in the metrics. It always returns false, so that it can end a condition. */
    boolean countRefusal(Limit limit) {
        requireNonNull(refusals.get(limit)).increment();
        return false;
    }

    private static String withoutPort(String hop) {
        return hop.indexOf(':') < 0 ? hop : WITH_PORT.matcher(hop).replaceFirst("$1");
    }

    private static boolean isIn(List<Network> networks, InetAddress address) {
        Bytes ip = Bytes.adopt(address.getAddress());
        for (Network network : networks) {
            if (network.contains(ip)) {
                return true;
            }
        }
        return false;
    }

    private static Bytes subscriberOf(InetAddress address) {
        Bytes ip = Bytes.adopt(address.getAddress());
        return ip.slice(0, Math.min(ip.length(), IPV6_SUBSCRIBER_BYTES));
    }
}
