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

/** Says whose a request is, and whether that address has asked too much. Safe for many threads. */
public final class Edge {
    /** An address may spend so many seconds' allowance at once, as an office does when a premiere begins. */
    static final int BURST_SECONDS = 10;

    private static final long NANOS_PER_SECOND = 1_000_000_000;
    private static final int MAX_ADDRESSES = 200_000;
    /** One subscriber has a whole /64. */
    private static final int IPV6_SUBSCRIBER_BYTES = 8;

    private static final Pattern WITH_PORT = Pattern.compile("^(\\[.*]|[^:]*):\\d+$");

    private final EdgeSettings settings;
    private final LongSupplier clockNanos;
    private final Map<Limit, Counter> refusals = new EnumMap<>(Limit.class);
    private final Map<Bytes, Integer> connections = new ConcurrentHashMap<>();
    /** The moment by which each has earned back all that it has spent. */
    private final Cache<Account, AtomicLong> paidUpAt = Caffeine.newBuilder()
            .maximumSize(MAX_ADDRESSES)
            .expireAfterAccess(Duration.ofSeconds(BURST_SECONDS))
            .executor(Runnable::run)
            .build();

    private record Account(Limit limit, Bytes subscriber) {}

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

    public InetAddress clientOf(HttpServerRequest request) {
        return clientOf(requireNonNull(request.connectionRemoteAddress()), request.requestHeaders());
    }

    public InetAddress clientOf(SocketAddress remote, HttpHeaders headers) {
        InetAddress socket = ((InetSocketAddress) remote).getAddress();
        return isProxy(socket) ? clientOf(socket, headers.getAll("X-Forwarded-For")) : socket;
    }

    /** Each proxy adds its own client at the end, so the list is believed from there back to the first stranger. */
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

    /** Spends one of the address's allowance, if it has one left. */
    public boolean allows(Limit limit, InetAddress client) {
        if (isIn(settings.unlimited(), client)) {
            return true;
        }
        long now = clockNanos.getAsLong();
        long costNanos = NANOS_PER_SECOND / settings.valueOf(limit);
        long latest = now + BURST_SECONDS * NANOS_PER_SECOND - costNanos;
        long before = paidUpAt.get(new Account(limit, subscriberOf(client)), account -> new AtomicLong(now))
                .getAndUpdate(at -> at > latest ? at : Math.max(at, now) + costNanos);
        return before <= latest || refuse(limit);
    }

    /** Counts a connection until {@link #onClosed}, and says whether it may stay. A proxy's are those of many. */
    boolean onOpened(InetAddress socket) {
        return connections.merge(subscriberOf(socket), 1, Integer::sum) <= settings.valueOf(Limit.CONNECTIONS)
                || isProxy(socket)
                || isIn(settings.unlimited(), socket)
                || refuse(Limit.CONNECTIONS);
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

    /** Counts it, and returns false. */
    boolean refuse(Limit limit) {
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
