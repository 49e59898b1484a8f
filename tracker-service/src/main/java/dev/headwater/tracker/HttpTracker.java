package dev.headwater.tracker;

import dev.headwater.backplane.edge.Edge;
import dev.headwater.backplane.edge.Limit;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.Families;
import dev.headwater.swarm.tracker.SwarmSize;
import dev.headwater.tracker.TrackerMetrics.Kind;
import io.netty.buffer.Unpooled;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.reactivestreams.Publisher;
import org.springframework.boot.reactor.netty.NettyRouteProvider;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;
import reactor.netty.http.server.HttpServerRoutes;

/** {@code /announce} and {@code /scrape}, straight on Netty: Spring would decode the binary parameters as text. */
final class HttpTracker implements NettyRouteProvider {
    private final Tracker tracker;
    private final WebSocketTracker webSockets;
    private final TrackerMetrics metrics;
    private final Edge edge;

    HttpTracker(Tracker tracker, WebSocketTracker webSockets, TrackerMetrics metrics, Edge edge) {
        this.edge = edge;
        this.webSockets = webSockets;
        this.tracker = tracker;
        this.metrics = metrics;
    }

    @Override
    public HttpServerRoutes apply(HttpServerRoutes routes) {
        return routes.route(
                        at("/announce").and(WebSocketTracker::isAskedFor),
                        (request, response) -> webSockets.accept(response, callerOf(request)))
                .route(
                        at("/announce"),
                        (request, response) -> answer(Kind.HTTP_ANNOUNCE, response, () -> announce(request)))
                .route(at("/scrape"), (request, response) -> answer(Kind.HTTP_SCRAPE, response, () -> scrape(request)));
    }

    private static Predicate<HttpServerRequest> at(String path) {
        return request -> request.method().name().equals("GET")
                && RequestTarget.parse(request.uri()).path().equals(path);
    }

    private Bytes announce(HttpServerRequest request) {
        Caller caller = callerOf(request);
        tracker.charge(Limit.ANNOUNCES, caller.address());
        return tracker.announce(Announce.fromQuery(RequestTarget.parse(request.uri())), caller, Families.BOTH)
                .encode();
    }

    /** Several private swarms each need their own token, in the same order. */
    private Bytes scrape(HttpServerRequest request) {
        Caller caller = callerOf(request);
        tracker.charge(Limit.ANNOUNCES, caller.address());
        RequestTarget target = RequestTarget.parse(request.uri());
        List<Bytes> asked = target.values("info_hash");
        List<Bytes> tokens = target.values(ViewerToken.PARAMETER);
        if (asked.isEmpty()) {
            throw new FormatException("name at least one info_hash; the swarms are not listed");
        }
        Map<InfoHash, SwarmSize> sizes = new HashMap<>();
        for (int place = 0; place < asked.size(); place++) {
            InfoHash swarm = new InfoHash(asked.get(place));
            Caller asking = place < tokens.size()
                    ? new Caller(
                            caller.address(), new ViewerToken(tokens.get(place).text()))
                    : caller;
            tracker.scrape(swarm, asking).ifPresent(size -> sizes.put(swarm, size));
        }
        return SwarmSize.encodeScrape(sizes);
    }

    private Caller callerOf(HttpServerRequest request) {
        return new Caller(edge.clientOf(request), ViewerToken.inQuery(RequestTarget.parse(request.uri())));
    }

    /** A refusal has status 200 too, since clients show the reason only then. */
    private Publisher<Void> answer(Kind kind, HttpServerResponse response, Supplier<Bytes> work) {
        Bytes body;
        try {
            body = work.get();
            metrics.answered(kind);
        } catch (FormatException refusal) {
            body = AnnounceReply.refusal(refusal.getMessage());
            metrics.refused(kind);
        }
        return response.header("Content-Type", "text/plain")
                .header("Cache-Control", "no-store")
                .sendObject(Unpooled.wrappedBuffer(body.buffer()));
    }
}
