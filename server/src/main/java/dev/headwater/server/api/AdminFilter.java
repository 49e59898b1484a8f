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
 * Asks for the admin token on every write, and on every read of the API that is not listed as open. A route that is
 * forgotten or misspelt is therefore shut.
 */
@Component
final class AdminFilter implements WebFilter {
    private static final Set<HttpMethod> READS = Set.of(HttpMethod.GET, HttpMethod.HEAD, HttpMethod.OPTIONS);
    private static final PathPattern API = PathPatternParser.defaultInstance.parse("/api/**");
    private static final List<PathPattern> OPEN = Stream.of("/api/v1/titles/**", "/api/v1/openapi.json")
            .map(PathPatternParser.defaultInstance::parse)
            .toList();
    private static final Problem REFUSAL = new Problem(401, "Unauthorized", "the admin token is absent or wrong");

    private final AdminToken token;

    AdminFilter(ServerSettings settings) {
        this.token = settings.adminToken();
    }

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        PathContainer path = exchange.getRequest().getPath().pathWithinApplication();
        // An answer may depend on the token, and a CDN would otherwise choose for itself how long to keep it.
        exchange.getResponse()
                .beforeCommit(() -> Mono.fromRunnable(
                        () -> exchange.getResponse().getHeaders().setCacheControl("no-store")));
        boolean isOpen = !API.matches(path) || OPEN.stream().anyMatch(open -> open.matches(path));
        if ((isOpen && READS.contains(exchange.getRequest().getMethod()))
                || token.isIn(exchange.getRequest().getHeaders().getFirst(HttpHeaders.AUTHORIZATION))) {
            return chain.filter(exchange);
        }
        return Refusals.send(exchange, REFUSAL);
    }
}
