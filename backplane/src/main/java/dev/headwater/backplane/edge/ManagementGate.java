package dev.headwater.backplane.edge;

import dev.headwater.swarm.http.Problem;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;
import reactor.core.publisher.Mono;

/**
 * Restricts /metrics and /health to clients on this machine, when they have no management port of their own. They
 * reveal every title's id, and they query the database. A proxy on this machine forwards requests from anywhere, so it
 * does not count as local. It is recognised by its address, its forwarding headers or the Host that it sends.
 */
public final class ManagementGate implements WebFilter {
    private static final List<PathPattern> RESTRICTED = patterns("/metrics/**", "/health/**");
    /** The probes stay open to all. They reveal nothing, are cheap, and a load balancer needs them. */
    private static final List<PathPattern> PROBES = patterns("/health/liveness", "/health/readiness");

    private static final List<String> PROXY_HEADERS = List.of("Forwarded", "X-Forwarded-For", "X-Real-IP", "Via");
    private static final Pattern LOCAL_HOST =
            Pattern.compile("(?i)(localhost|127[.\\d]+|0\\.0\\.0\\.0|\\[[0:]+1?])(:\\d+)?");
    private static final Problem NOT_ON_THIS_PORT =
            Problem.notFound("from another machine, this is on --management-port");

    private final Edge edge;
    private final boolean sharesThePort;

    public ManagementGate(Edge edge, boolean sharesThePort) {
        this.edge = edge;
        this.sharesThePort = sharesThePort;
    }

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        ServerHttpRequest request = exchange.getRequest();
        Predicate<PathPattern> matchesPath =
                pattern -> pattern.matches(request.getPath().pathWithinApplication());
        if (!sharesThePort
                || RESTRICTED.stream().noneMatch(matchesPath)
                || PROBES.stream().anyMatch(matchesPath)
                || isLocal(request)) {
            return chain.filter(exchange);
        }
        return Refusals.send(exchange, NOT_ON_THIS_PORT);
    }

    private boolean isLocal(ServerHttpRequest request) {
        InetSocketAddress remote = request.getRemoteAddress();
        return remote != null
                && remote.getAddress().isLoopbackAddress()
                && !edge.isProxy(remote.getAddress())
                && PROXY_HEADERS.stream().noneMatch(request.getHeaders()::containsHeader)
                && LOCAL_HOST
                        .matcher(Objects.requireNonNullElse(request.getHeaders().getFirst("Host"), "localhost"))
                        .matches();
    }

    private static List<PathPattern> patterns(String... paths) {
        return Stream.of(paths).map(PathPatternParser.defaultInstance::parse).toList();
    }
}
