package dev.headwater.agent.gateway;

import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.agent.net.Sockets;
import dev.headwater.agent.session.Titles;
import dev.headwater.netty.internal.RequestQueue;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.AllowedOrigins;
import dev.headwater.swarm.http.Cmcd;
import dev.headwater.swarm.http.Cors;
import dev.headwater.swarm.http.Problem;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.http.TokenedTarget;
import dev.headwater.swarm.title.TitleFile;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.EventLoop;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpServerKeepAliveHandler;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers the requests of one player's connection, which a {@link RequestQueue} passes on one at a time. */
public final class Gateway extends SimpleChannelInboundHandler<FullHttpRequest> {
    private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);

    private static final int MAX_BODY_BYTES = 4096;
    /** The longest path, with every character as three escaped bytes. */
    private static final int MAX_REQUEST_LINE = 10 * TitleFile.MAX_PATH_LENGTH;
    /**
     * On loopback the kernel would buffer megabytes, and the agent would take them for bytes that the player has read.
     */
    private static final int SEND_BUFFER_BYTES = 256 << 10;

    private final Titles titles;
    private final AgentMetrics metrics;
    private final HostNames hosts;
    private final AllowedOrigins origins;

    private Gateway(Titles titles, AgentMetrics metrics, HostNames hosts, AllowedOrigins origins) {
        this.origins = origins;
        this.hosts = hosts;
        this.titles = titles;
        this.metrics = metrics;
    }

    /** Listens until the loop stops, and returns the address that it got. */
    public static InetSocketAddress listen(
            EventLoop loop, InetSocketAddress address, Titles titles, AgentMetrics metrics) throws IOException {
        return open(loop, address, List.of(), titles, metrics).address();
    }

    /** It answers to addresses, to localhost, to the name that it listens on, and to the other names that are given. */
    public static Sockets.Listener open(
            EventLoop loop, InetSocketAddress address, List<String> names, Titles titles, AgentMetrics metrics)
            throws IOException {
        return open(loop, address, names, AllowedOrigins.NONE, titles, metrics);
    }

    /** Pages of the allowed origins may also load titles with credentials. */
    public static Sockets.Listener open(
            EventLoop loop,
            InetSocketAddress address,
            List<String> names,
            AllowedOrigins origins,
            Titles titles,
            AgentMetrics metrics)
            throws IOException {
        HostNames hosts = new HostNames(Stream.concat(Stream.of(address.getHostString()), names.stream())
                .toList());
        return Sockets.open(loop, address, channel -> {
            channel.config().setSendBufferSize(SEND_BUFFER_BYTES);
            addHttpHandlers(channel);
            channel.pipeline().addLast(new Gateway(titles, metrics, hosts, origins));
        });
    }

    /** Adds the handlers that turn a connection's bytes into whole requests, one at a time. */
    static void addHttpHandlers(Channel channel) {
        channel.pipeline()
                .addLast(new HangUpDetector())
                .addLast(
                        "codec", new HttpServerCodec(new HttpDecoderConfig().setMaxInitialLineLength(MAX_REQUEST_LINE)))
                .addLast("keep-alive", new HttpServerKeepAliveHandler())
                .addLast(new HttpObjectAggregator(MAX_BODY_BYTES))
                .addLast(new IdleTimeout());
        RequestQueue.addTo(channel, "codec", "keep-alive");
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
        answer(request, new Responder(context.channel(), origins.changesFor(request.headers()::get, null)));
    }

    private CompletableFuture<?> answer(HttpRequest request, Responder responder) {
        if (request.decoderResult().isFailure()) {
            return responder
                    .problem(new Problem(400, "Bad Request", "the request is not valid HTTP"))
                    .thenRun(responder::abort);
        }
        if (!hosts.allow(request.headers().get("Host"))) {
            return responder.problem(new Problem(
                    403, "Forbidden", "the agent does not answer to that host name; --allow-host adds one"));
        }
        return switch (request.method().name()) {
            case "GET", "HEAD" -> read(request, responder);
            case "OPTIONS" -> responder.whole(204, Cors.PREFLIGHT, Bytes.utf8(""));
            default -> responder.problem(Problem.readOnly());
        };
    }

    private CompletableFuture<?> read(HttpRequest request, Responder responder) {
        TokenedTarget asked = TokenedTarget.parse(request.uri());
        return switch (RequestTarget.parse(request.uri()).path()) {
            case "/metrics" ->
                responder.whole(
                        200,
                        Map.of("Content-Type", "text/plain; version=0.0.4; charset=utf-8"),
                        Bytes.utf8(metrics.scrape()));
            case "/health" ->
                responder.whole(200, Map.of("Content-Type", "application/json"), Bytes.utf8("{\"status\":\"UP\"}"));
            default ->
                TitlePath.parse(asked.target())
                        .<CompletableFuture<?>>map(address -> new Transfer(
                                        request,
                                        titles.read(address, asked.token(), playerOf(request, responder)),
                                        responder,
                                        metrics)
                                .start())
                        .orElseGet(() -> responder.problem(
                                Problem.notFound("a title's files are at " + TitlePath.PREFIX + "{id}/{path}")));
        };
    }

    /** By its CMCD session if it has one. Otherwise the players of one kind on one machine count as one. */
    private static String playerOf(HttpRequest request, Responder responder) {
        return Cmcd.of(RequestTarget.parse(request.uri()), request.headers()::get)
                .session()
                .orElseGet(() -> responder.remoteHost() + " "
                        + Objects.hashCode(request.headers().get("User-Agent")));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (!(cause instanceof IOException)) {
            LOG.warn("Closing a player's connection", cause);
        }
        context.close();
    }
}
