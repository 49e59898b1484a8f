package dev.headwater.server.api;

import dev.headwater.backplane.edge.Refusals;
import dev.headwater.server.ServerSettings;
import dev.headwater.swarm.http.Problem;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.server.PathContainer;
import org.springframework.stereotype.Component;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;
import reactor.core.publisher.Mono;

/**
 * Requires the admin token for every write, and for every read of the API that is not listed as public. A new route is
 * therefore protected unless somebody deliberately opens it.
 */
@Component
final class AdminTokenFilter implements WebFilter {
    private static final Set<HttpMethod> READ_METHODS = Set.of(HttpMethod.GET, HttpMethod.HEAD, HttpMethod.OPTIONS);
    private static final PathPattern API = PathPatternParser.defaultInstance.parse("/api/**");
    private static final List<PathPattern> PUBLIC_PATHS = Stream.of("/api/v1/titles/**", "/api/v1/openapi.json")
            .map(PathPatternParser.defaultInstance::parse)
            .toList();
    private static final Problem UNAUTHORIZED = new Problem(401, "Unauthorized", "the admin token is absent or wrong");

    private final AdminToken token;

    AdminTokenFilter(ServerSettings settings) {
        this.token = settings.adminToken();
    }

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        PathContainer path = exchange.getRequest().getPath().pathWithinApplication();
        // A response may depend on the token, so it must not be cached. Without this header, a CDN might cache it.
        exchange.getResponse()
                .beforeCommit(() -> Mono.fromRunnable(
                        () -> exchange.getResponse().getHeaders().setCacheControl("no-store")));
        boolean isPublic = !API.matches(path) || PUBLIC_PATHS.stream().anyMatch(pattern -> pattern.matches(path));
        if ((isPublic && READ_METHODS.contains(exchange.getRequest().getMethod()))
                || token.matchesHeader(exchange.getRequest().getHeaders().getFirst(HttpHeaders.AUTHORIZATION))) {
            return chain.filter(exchange);
        }
        return Refusals.send(exchange, UNAUTHORIZED);
    }
}
