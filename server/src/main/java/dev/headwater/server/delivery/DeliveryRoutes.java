package dev.headwater.server.delivery;

import dev.headwater.server.internal.http.ProblemException;
import dev.headwater.server.internal.http.Responses;
import dev.headwater.server.internal.web.StaticAssets;
import dev.headwater.server.internal.web.WatchPage;
import dev.headwater.swarm.http.Cors;
import dev.headwater.swarm.http.Problem;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.http.TokenedTarget;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.PieceAddress;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.TicketGrant;
import java.util.Map;
import org.springframework.boot.reactor.netty.NettyRouteProvider;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;
import reactor.netty.http.server.HttpServerRoutes;

/**
 * The routing table for everything that viewers fetch. These routes run directly on Reactor Netty, ahead of WebFlux.
 * They need binary query parameters and zero-copy file transfer, and WebFlux's dispatch would cost most of their speed.
 *
 * <p>Any of the paths may follow {@code /t/{token}}, which is how a viewer shows the token of a private title.
 */
@Component
final class DeliveryRoutes implements NettyRouteProvider {
    /** No prefix begins with another, so the order in which they are tried does not matter. */
    private final Map<String, Route> routesByPrefix;

    private final DeliveryErrorHandler errors = new DeliveryErrorHandler();

    /** Answers a GET or a HEAD. It may throw or emit any failure that {@link DeliveryErrorHandler} knows. */
    private interface Route {
        Mono<Void> answer(HttpServerRequest request, HttpServerResponse response, TokenedTarget url);
    }

    DeliveryRoutes(
            FileRoute files, PieceRoute pieces, MetadataRoutes metadata, WatchPage watchPage, StaticAssets assets) {
        Route asset = (request, response, url) -> assets.answer(request, response);
        this.routesByPrefix = Map.ofEntries(
                route(TitlePath.PREFIX, files::answer),
                route(PieceRequest.PREFIX, pieces::answerPeer),
                route(PieceAddress.PREFIX, pieces::answerCdn),
                route(Briefing.PREFIX, metadata::briefing),
                route(TicketGrant.PREFIX, metadata::ticket),
                route(MetadataRoutes.TORRENT_PREFIX, metadata::torrent),
                route(WatchPage.PREFIX, watchPage::answer),
                route(StaticAssets.MODULE_PREFIX, asset),
                route(StaticAssets.PAGE_PREFIX, asset));
    }

    private static Map.Entry<String, Route> route(String prefix, Route route) {
        return Map.entry(prefix, route);
    }

    @Override
    public HttpServerRoutes apply(HttpServerRoutes routes) {
        return routes.route(this::matches, this::answer);
    }

    private boolean matches(HttpServerRequest request) {
        // Unknown paths with a token are answered here too, because Spring's 404 would repeat the path and its token.
        return request.uri().startsWith(ViewerToken.PREFIX)
                ? !ReportRoute.matches(request)
                : routesByPrefix.keySet().stream().anyMatch(request.uri()::startsWith);
    }

    private Mono<Void> answer(HttpServerRequest request, HttpServerResponse response) {
        return switch (request.method().name()) {
            case "GET", "HEAD" ->
                Mono.defer(() -> dispatch(request, response))
                        .onErrorResume(failure -> errors.answer(response, failure));
            case "OPTIONS" -> Responses.empty(response, 204, Cors.PREFLIGHT);
            default -> Responses.problem(response, Problem.readOnly());
        };
    }

    private Mono<Void> dispatch(HttpServerRequest request, HttpServerResponse response) {
        TokenedTarget url = TokenedTarget.parse(request.uri());
        for (Map.Entry<String, Route> route : routesByPrefix.entrySet()) {
            if (url.target().startsWith(route.getKey())) {
                return route.getValue().answer(request, response, url);
            }
        }
        throw ProblemException.notFound("a private title's files are at /t/{token}/titles/{id}/{path}");
    }
}
