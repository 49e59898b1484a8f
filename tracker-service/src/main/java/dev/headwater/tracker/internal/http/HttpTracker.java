package dev.headwater.tracker.internal.http;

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
import dev.headwater.tracker.internal.core.Client;
import dev.headwater.tracker.internal.core.RequestRefusedException;
import dev.headwater.tracker.internal.core.Tracker;
import dev.headwater.tracker.internal.core.TrackerMetrics;
import dev.headwater.tracker.internal.core.TrackerMetrics.RequestType;
import dev.headwater.tracker.internal.signalling.WebSocketTracker;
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
import org.springframework.stereotype.Component;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;
import reactor.netty.http.server.HttpServerRoutes;

/**
 * Serves {@code /announce} and {@code /scrape} over HTTP.
 *
 * <p>These are routes on Netty, ahead of WebFlux, because an info hash is a binary query parameter that Spring would
 * decode as text, and because they need none of WebFlux's dispatch. An ordinary announce is answered earlier still, as
 * an {@link ExpressRoute} straight after Netty's HTTP codec.
 */
@Component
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
                        isGetOf(ANNOUNCE).and(WebSocketTracker::isUpgradeRequest),
                        (request, response) -> webSockets.accept(request, response, clientOf(request)))
                .route(
                        isGetOf(ANNOUNCE),
                        (request, response) ->
                                send(response, announce(RequestTarget.parse(request.uri()), edge.clientOf(request))))
                .route(
                        isGetOf("/scrape"),
                        (request, response) ->
                                send(response, answerOrFail(RequestType.HTTP_SCRAPE, () -> scrape(request))));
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

    private static Predicate<HttpServerRequest> isGetOf(String path) {
        return request -> request.method().name().equals("GET")
                && RequestTarget.parse(request.uri()).path().equals(path);
    }

    private Bytes announce(RequestTarget target, InetAddress source) {
        return answerOrFail(RequestType.HTTP_ANNOUNCE, () -> {
            tracker.enforceRateLimit(Limit.ANNOUNCES, source);
            Client client = new Client(source, ViewerToken.inQuery(target));
            return tracker.announce(Announce.fromQuery(target), client, Families.BOTH)
                    .encode();
        });
    }

    /** A scrape of several private swarms carries one token for each, in the same order as the info hashes. */
    private Bytes scrape(HttpServerRequest request) {
        Client client = clientOf(request);
        tracker.enforceRateLimit(Limit.ANNOUNCES, client.address());
        RequestTarget target = RequestTarget.parse(request.uri());
        List<Bytes> infoHashes = target.values("info_hash");
        List<Bytes> tokens = target.values(ViewerToken.PARAMETER);
        if (infoHashes.isEmpty()) {
            throw new FormatException("name at least one info_hash; the swarms are not listed");
        }
        Map<InfoHash, SwarmSize> sizes = new HashMap<>();
        for (int i = 0; i < infoHashes.size(); i++) {
            InfoHash swarm = new InfoHash(infoHashes.get(i));
            Client withToken = i < tokens.size()
                    ? new Client(client.address(), new ViewerToken(tokens.get(i).text()))
                    : client;
            tracker.scrape(swarm, withToken).ifPresent(size -> sizes.put(swarm, size));
        }
        return SwarmSize.encodeScrape(sizes);
    }

    private Client clientOf(HttpServerRequest request) {
        return new Client(edge.clientOf(request), ViewerToken.inQuery(RequestTarget.parse(request.uri())));
    }

    /** A failure has status 200 too, because BitTorrent clients show the failure reason only with that status. */
    private Bytes answerOrFail(RequestType type, Supplier<Bytes> work) {
        try {
            Bytes body = work.get();
            metrics.answered(type);
            return body;
        } catch (FormatException | RequestRefusedException failure) {
            metrics.refused(type);
            return AnnounceReply.refusal(String.valueOf(failure.getMessage()));
        }
    }

    private static Publisher<Void> send(HttpServerResponse response, Bytes body) {
        return response.headers(HEADERS).sendObject(Unpooled.wrappedBuffer(body.buffer()));
    }
}
