package dev.headwater.server.delivery;

import dev.headwater.backplane.edge.Limit;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.internal.access.TitleAuthorizer;
import dev.headwater.server.internal.http.ProblemException;
import dev.headwater.server.internal.http.Responses;
import dev.headwater.server.qos.LiveViewings;
import dev.headwater.server.qos.ReportRouter;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.Cors;
import dev.headwater.swarm.http.Problem;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.http.TokenedTarget;
import dev.headwater.swarm.qos.Report;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import org.springframework.boot.reactor.netty.NettyRouteProvider;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;
import reactor.netty.http.server.HttpServerRoutes;

/**
 * Receives viewers' quality-of-experience reports, and answers with the interval at which to send them. Like the media
 * routes it runs directly on Reactor Netty, because every viewer calls it every few seconds.
 */
@Component
final class ReportRoute implements NettyRouteProvider {

    private static final Duration BODY_TIMEOUT = Duration.ofSeconds(10);
    private static final String METHODS = "POST, OPTIONS";
    private static final Problem TOO_LARGE =
            new Problem(413, "Content Too Large", "a report may have " + Report.MAX_BYTES + " bytes");

    private final LiveViewings viewings;
    private final ReportRouter router;
    private final TitleAuthorizer authorizer;
    private final String intervalMillis;

    ReportRoute(LiveViewings viewings, ReportRouter router, TitleAuthorizer authorizer, ServerSettings settings) {
        this.router = router;
        this.viewings = viewings;
        this.authorizer = authorizer;
        this.intervalMillis = Long.toString(settings.qos().reportInterval().toMillis());
    }

    @Override
    public HttpServerRoutes apply(HttpServerRoutes routes) {
        return routes.route(ReportRoute::matches, (request, response) -> switch (request.method()
                .name()) {
            case "POST" ->
                Mono.defer(() -> receive(request, response))
                        .onErrorResume(ProblemException.class, refused -> refuse(response, refused.problem()));
            case "OPTIONS" -> {
                Map<String, String> preflight = new HashMap<>(Cors.PREFLIGHT);
                preflight.put("Access-Control-Allow-Methods", METHODS);
                yield Responses.empty(response, 204, preflight);
            }
            default -> Responses.empty(response, 405, Map.of("Allow", METHODS, "Content-Length", "0"));
        });
    }

    static boolean matches(HttpServerRequest request) {
        return RequestTarget.parse(TokenedTarget.parse(request.uri()).target())
                .path()
                .equals(Report.PATH);
    }

    private Mono<Void> receive(HttpServerRequest request, HttpServerResponse response) {
        authorizer.chargeRateLimit(Limit.REPORTS, request);
        if (Long.parseLong(request.requestHeaders().get("Content-Length", "0").strip()) > Report.MAX_BYTES) {
            return refuse(response.keepAlive(false), TOO_LARGE);
        }
        StringBuilder body = new StringBuilder();
        return request.receive()
                .asString(StandardCharsets.ISO_8859_1)
                .takeUntil(part -> body.append(part).length() > Report.MAX_BYTES)
                .then()
                .timeout(BODY_TIMEOUT)
                .then(Mono.defer(() -> body.length() > Report.MAX_BYTES
                        ? refuse(response.keepAlive(false), TOO_LARGE)
                        : answer(request, response, Report.parse(body.toString().strip()))))
                .onErrorResume(
                        FormatException.class,
                        badRequest -> refuse(response, new Problem(400, "Bad Request", badRequest.getMessage())))
                .onErrorResume(
                        TimeoutException.class,
                        timeout -> refuse(
                                response.keepAlive(false),
                                new Problem(408, "Request Timeout", "the report never ended")));
    }

    private Mono<Void> answer(HttpServerRequest request, HttpServerResponse response, Report report) {
        authorizer.authorize(report.title(), TokenedTarget.parse(request.uri()).token());
        return switch (router.accept(report)) {
            case ACCEPTED, REPEATED -> {
                Cors.RESPONSE.forEach(response::header);
                yield response.header("Content-Type", "text/plain")
                        .sendString(Mono.just(intervalMillis))
                        .then();
            }
            case INVALID ->
                Responses.problem(response, new Problem(409, "Conflict", "that viewing is of another title or kind"));
            case NO_ROOM ->
                Responses.problem(
                        response, new Problem(503, "Service Unavailable", "the server has no room for more viewings"));
        };
    }

    private Mono<Void> refuse(HttpServerResponse response, Problem problem) {
        viewings.onInvalidReport();
        return Responses.problem(response, problem);
    }
}
