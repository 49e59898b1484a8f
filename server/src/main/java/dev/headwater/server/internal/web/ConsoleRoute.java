package dev.headwater.server.internal.web;

import dev.headwater.server.internal.http.Responses;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Hashes;
import java.io.IOException;
import java.util.Set;
import org.springframework.boot.reactor.netty.NettyRouteProvider;
import org.springframework.core.io.ClassPathResource;
import org.springframework.stereotype.Component;
import reactor.netty.http.server.HttpServerRoutes;

/**
 * Serves the operator's console at the root. The page needs no token because it contains no data: its script fetches
 * that from the API, with the admin token.
 */
@Component
final class ConsoleRoute implements NettyRouteProvider {

    private static final String CONTENT_SECURITY_POLICY = "default-src 'self'; img-src data:; object-src 'none';"
            + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
    private static final Set<String> READ_METHODS = Set.of("GET", "HEAD");

    private final Bytes page;

    ConsoleRoute() throws IOException {
        this.page =
                Bytes.adopt(new ClassPathResource("dev/headwater/server/pages/console.html").getContentAsByteArray());
    }

    @Override
    public HttpServerRoutes apply(HttpServerRoutes routes) {
        return routes.route(
                request -> (request.uri().equals("/") || request.uri().startsWith("/?"))
                        && READ_METHODS.contains(request.method().name()),
                (request, response) -> Responses.bytes(
                        request,
                        response.header("Content-Security-Policy", CONTENT_SECURITY_POLICY),
                        page,
                        Hashes.etagOf(page),
                        "text/html; charset=utf-8"));
    }
}
