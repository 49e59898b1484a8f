package dev.headwater.tracker;

import dev.headwater.backplane.edge.Edge;
import dev.headwater.backplane.edge.ExpressRoute;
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
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.springframework.boot.reactor.netty.NettyRouteProvider;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;
import reactor.netty.http.server.HttpServerRoutes;

/** {@code /announce} and {@code /scrape}, straight on Netty: Spring would decode the binary parameters as text. */
final class HttpTracker implements NettyRouteProvider, ExpressRoute {
    private static final String ANNOUNCE = "/announce";
    private static final HttpHeaders HEADERS = new DefaultHttpHeaders()
            .set(HttpHeaderNames.CONTENT_TYPE, HttpHeaderValues.TEXT_PLAIN)
            .set(HttpHeaderNames.CACHE_CONTROL, HttpHeaderValues.NO_STORE);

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
                        at(ANNOUNCE).and(WebSocketTracker::isAskedFor),
                        (request, response) -> webSockets.accept(response, callerOf(request)))
                .route(
                        at(ANNOUNCE),
                        (request, response) ->
                                send(response, announce(RequestTarget.parse(request.uri()), edge.clientOf(request))))
                .route(
                        at("/scrape"),
                        (request, response) -> send(response, orRefusal(Kind.HTTP_SCRAPE, () -> scrape(request))));
    }

    @Override
    public @Nullable Answer answer(HttpRequest request, Channel channel) {
        if (!request.uri().startsWith(ANNOUNCE + "?")) {
            return null;
        }
        Bytes body =
                announce(RequestTarget.parse(request.uri()), edge.clientOf(channel.remoteAddress(), request.headers()));
        HttpHeaders headers = HEADERS.copy().setInt(HttpHeaderNames.CONTENT_LENGTH, body.length());
        ByteBuf content = channel.alloc().ioBuffer(body.length()).writeBytes(body.buffer());
        return new Answer(
                new DefaultFullHttpResponse(
                        HttpVersion.HTTP_1_1, HttpResponseStatus.OK, content, headers, EmptyHttpHeaders.INSTANCE),
                null);
    }

    private static Predicate<HttpServerRequest> at(String path) {
        return request -> request.method().name().equals("GET")
                && RequestTarget.parse(request.uri()).path().equals(path);
    }

    private Bytes announce(RequestTarget target, InetAddress client) {
        return orRefusal(Kind.HTTP_ANNOUNCE, () -> {
            tracker.charge(Limit.ANNOUNCES, client);
            Caller caller = new Caller(client, ViewerToken.inQuery(target));
            return tracker.announce(Announce.fromQuery(target), caller, Families.BOTH)
                    .encode();
        });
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
    private Bytes orRefusal(Kind kind, Supplier<Bytes> work) {
        try {
            Bytes body = work.get();
            metrics.answered(kind);
            return body;
        } catch (FormatException refusal) {
            metrics.refused(kind);
            return AnnounceReply.refusal(refusal.getMessage());
        }
    }

    private static Publisher<Void> send(HttpServerResponse response, Bytes body) {
        return response.headers(HEADERS).sendObject(Unpooled.wrappedBuffer(body.buffer()));
    }
}
