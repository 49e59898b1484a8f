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

/**
 * The agent's local HTTP server, from which a player reads titles as it would from the origin. It also serves
 * {@code /metrics} and {@code /health}.
 *
 * <p>One instance handles one connection, whose requests a {@link RequestQueue} passes on one at a time. A request for
 * a file is handed to a {@link FileTransfer}.
 */
public final class Gateway extends SimpleChannelInboundHandler<FullHttpRequest> {
    private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);

    private static final int MAX_BODY_BYTES = 4096;
    /** Long enough for the longest path, even if every character is three percent-encoded bytes. */
    private static final int MAX_REQUEST_LINE = 10 * TitleFile.MAX_PATH_LENGTH;
    /**
     * The socket's send buffer is kept small. On loopback the kernel would buffer megabytes, and the agent would
     * mistake them for bytes that the player has read.
     */
    private static final int SEND_BUFFER_BYTES = 256 << 10;

    private final Titles titles;
    private final AgentMetrics metrics;
    private final AllowedHosts hosts;
    private final AllowedOrigins origins;

    private Gateway(Titles titles, AgentMetrics metrics, AllowedHosts hosts, AllowedOrigins origins) {
        this.origins = origins;
        this.hosts = hosts;
        this.titles = titles;
        this.metrics = metrics;
    }

    /** Listens until the event loop stops, and returns the address that was bound. */
    public static InetSocketAddress listen(
            EventLoop loop, InetSocketAddress address, Titles titles, AgentMetrics metrics) throws IOException {
        return open(loop, address, List.of(), titles, metrics).address();
    }

    /**
     * Starts the gateway. It accepts requests whose Host is an IP address, localhost, the name that it listens on, or
     * one of {@code names}.
     */
    public static Sockets.Listener open(
            EventLoop loop, InetSocketAddress address, List<String> names, Titles titles, AgentMetrics metrics)
            throws IOException {
        return open(loop, address, names, AllowedOrigins.NONE, titles, metrics);
    }

    /** Starts the gateway, and also lets web pages from {@code origins} load titles with credentials (CORS). */
    public static Sockets.Listener open(
            EventLoop loop,
            InetSocketAddress address,
            List<String> names,
            AllowedOrigins origins,
            Titles titles,
            AgentMetrics metrics)
            throws IOException {
        AllowedHosts hosts = new AllowedHosts(Stream.concat(Stream.of(address.getHostString()), names.stream())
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
        respond(request, new ResponseWriter(context.channel(), origins.changesFor(request.headers()::get, null)));
    }

    private CompletableFuture<?> respond(HttpRequest request, ResponseWriter writer) {
        if (request.decoderResult().isFailure()) {
            return writer.sendProblem(new Problem(400, "Bad Request", "the request is not valid HTTP"))
                    .thenRun(writer::abort);
        }
        if (!hosts.allows(request.headers().get("Host"))) {
            return writer.sendProblem(new Problem(
                    403, "Forbidden", "the agent does not answer to that host name; --allow-host adds one"));
        }
        return switch (request.method().name()) {
            case "GET", "HEAD" -> get(request, writer);
            case "OPTIONS" -> writer.sendFull(204, Cors.PREFLIGHT, Bytes.utf8(""));
            default -> writer.sendProblem(Problem.readOnly());
        };
    }

    private CompletableFuture<?> get(HttpRequest request, ResponseWriter writer) {
        TokenedTarget target = TokenedTarget.parse(request.uri());
        return switch (RequestTarget.parse(request.uri()).path()) {
            case "/metrics" ->
                writer.sendFull(
                        200,
                        Map.of("Content-Type", "text/plain; version=0.0.4; charset=utf-8"),
                        Bytes.utf8(metrics.scrape()));
            case "/health" ->
                writer.sendFull(200, Map.of("Content-Type", "application/json"), Bytes.utf8("{\"status\":\"UP\"}"));
            default ->
                TitlePath.parse(target.target())
                        .<CompletableFuture<?>>map(address -> new FileTransfer(
                                        request,
                                        titles.read(address, target.token(), playerIdOf(request, writer)),
                                        writer,
                                        metrics)
                                .start())
                        .orElseGet(() -> writer.sendProblem(
                                Problem.notFound("a title's files are at " + TitlePath.PREFIX + "{id}/{path}")));
        };
    }

    /**
     * Identifies the player by its CMCD session id. Without one, all requests with the same address and User-Agent
     * count as one player.
     */
    private static String playerIdOf(HttpRequest request, ResponseWriter writer) {
        return Cmcd.of(RequestTarget.parse(request.uri()), request.headers()::get)
                .session()
                .orElseGet(() -> writer.remoteHost() + " "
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
