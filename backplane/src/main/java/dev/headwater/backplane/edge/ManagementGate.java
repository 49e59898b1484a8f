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
 * Where /metrics and /health have no port of their own, keeps them to this machine. They name every title, and ask the
 * database. A proxy on this machine speaks for the world, and is known by its address, its headers or the host it
 * names.
 */
public final class ManagementGate implements WebFilter {
    private static final List<PathPattern> SHUT = patterns("/metrics/**", "/health/**");
    /** These tell nothing and cost nothing, and a load balancer needs them. */
    private static final List<PathPattern> OPEN = patterns("/health/liveness", "/health/readiness");

    private static final List<String> PROXY_HEADERS = List.of("Forwarded", "X-Forwarded-For", "X-Real-IP", "Via");
    private static final Pattern LOCAL_HOST =
            Pattern.compile("(?i)(localhost|127[.\\d]+|0\\.0\\.0\\.0|\\[[0:]+1?])(:\\d+)?");
    private static final Problem ELSEWHERE = Problem.notFound("from another machine, this is on --management-port");

    private final Edge edge;
    private final boolean sharesThePort;

    public ManagementGate(Edge edge, boolean sharesThePort) {
        this.edge = edge;
        this.sharesThePort = sharesThePort;
    }

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        ServerHttpRequest request = exchange.getRequest();
        Predicate<PathPattern> isAsked =
                pattern -> pattern.matches(request.getPath().pathWithinApplication());
        if (!sharesThePort || SHUT.stream().noneMatch(isAsked) || OPEN.stream().anyMatch(isAsked) || isLocal(request)) {
            return chain.filter(exchange);
        }
        return Refusals.send(exchange, ELSEWHERE);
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
