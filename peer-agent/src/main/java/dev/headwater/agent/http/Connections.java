package dev.headwater.agent.http;

import static java.util.Objects.requireNonNull;

import dev.headwater.agent.net.AccessLink;
import dev.headwater.agent.net.Sockets;
import dev.headwater.agent.net.Transport;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.timeout.IdleStateHandler;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;

/**
 * Sends requests, and keeps connections for the next. It has no thread of its own, so hundreds of agents can share a
 * process and still have a connection each. Call it on the event loop, where its futures complete too.
 */
public final class Connections {

    private static final int CONNECT_MILLIS = 5_000;
    /**
     * A slow answer may take as long as it needs, but not fall silent for this long. An idle socket gets twice that.
     */
    private static final int SILENCE_SECONDS = 10;

    private static final int MOST_IDLE = 4;
    private static final int LARGEST_PART_BYTES = 64 << 10;

    private final EventLoop loop;
    private final AccessLink link;
    private final Map<Server, Deque<ServerConnection>> idle = new HashMap<>();
    private final Set<Channel> open = new HashSet<>();
    private final Function<String, List<InetAddress>> resolver;
    private final Map<Server, InetAddress> lastGood = new HashMap<>();
    private boolean closed;

    public Connections(EventLoop loop, AccessLink link) {
        this(loop, link, Connections::resolve);
    }

    /** The resolver may block. */
    Connections(EventLoop loop, AccessLink link, Function<String, List<InetAddress>> resolver) {
        this.resolver = resolver;
        this.loop = loop;
        this.link = link;
    }

    /** Completes when the answer has ended, and never before this returns. Cancelling closes the connection. */
    public CompletableFuture<Void> send(Request request, Receiver receiver) {
        CompletableFuture<Void> done = new CompletableFuture<>();
        loop.execute(() -> attempt(request, receiver, done));
        return done;
    }

    /** Fails the requests that are under way, and all later ones. */
    public void close() {
        closed = true;
        List.copyOf(open).forEach(Channel::close);
    }

    private void attempt(Request request, Receiver receiver, CompletableFuture<Void> done) {
        Server server = Server.of(request.url());
        Deque<ServerConnection> waiting = idle.computeIfAbsent(server, unknown -> new ArrayDeque<>());
        waiting.removeIf(connection -> !connection.isOpen());
        ServerConnection reused = waiting.pollLast();
        (reused != null ? CompletableFuture.completedFuture(reused) : connect(server))
                .thenCompose(connection -> {
                    if (done.isDone()) {
                        keep(server, connection);
                        return done;
                    }
                    CompletableFuture<Void> exchange = connection.send(request, receiver);
                    done.whenComplete((ended, failure) -> exchange.cancel(false));
                    return exchange;
                })
                .whenComplete((ended, failure) -> {
                    if (failure == null) {
                        done.complete(null);
                    } else if (reused != null && failure.getCause() instanceof ServerConnection.Unanswered) {
                        attempt(request, receiver, done);
                    } else {
                        done.completeExceptionally(failure);
                    }
                });
    }

    private void keep(Server server, ServerConnection connection) {
        Deque<ServerConnection> waiting = requireNonNull(idle.get(server));
        if (waiting.size() < MOST_IDLE) {
            waiting.add(connection);
        } else {
            connection.close();
        }
    }

    private CompletableFuture<ServerConnection> connect(Server server) {
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(server.host());
        if (literal != null) {
            return connect(server, List.of(literal));
        }
        // The system's resolver blocks. The idle step brings a failure back to the loop too.
        return CompletableFuture.supplyAsync(() -> resolver.apply(server.host()))
                .whenCompleteAsync((addresses, failure) -> {}, loop)
                .thenCompose(addresses -> connect(server, addresses));
    }

    private CompletableFuture<ServerConnection> connect(Server server, List<InetAddress> addresses) {
        if (closed) {
            return CompletableFuture.failedFuture(new IOException("the agent has stopped"));
        }
        Bootstrap dialler = Transport.dialler(loop)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_MILLIS)
                .handler(Sockets.initializer(channel -> setUp(channel, server)));
        return ConnectionRace.among(
                        loop,
                        ConnectionRace.inOrder(addresses, lastGood.get(server)),
                        address -> dialler.connect(address, server.port()))
                .thenApply(channel -> {
                    if (channel.remoteAddress() instanceof InetSocketAddress remote) {
                        lastGood.put(server, remote.getAddress());
                    }
                    return channel.pipeline().get(ServerConnection.class);
                });
    }

    private static List<InetAddress> resolve(String host) {
        try {
            return List.of(InetAddress.getAllByName(host));
        } catch (UnknownHostException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void setUp(Channel channel, Server server) {
        open.add(channel);
        channel.closeFuture().addListener(gone -> open.remove(channel));
        if (server.secure()) {
            channel.pipeline().addLast(new SslHandler(server.tls()));
        }
        channel.pipeline()
                .addLast(new IdleStateHandler(0, 0, SILENCE_SECONDS))
                .addLast(new HttpClientCodec(new HttpDecoderConfig().setMaxChunkSize(LARGEST_PART_BYTES), false, false))
                .addLast(new ServerConnection(channel, connection -> keep(server, connection)));
        link.carryServer(channel);
    }

    private record Server(boolean secure, String host, int port) {

        static Server of(URI url) {
            boolean secure = "https".equalsIgnoreCase(url.getScheme());
            String host = Objects.requireNonNullElse(url.getHost(), "?")
                    .replace("[", "")
                    .replace("]", "");
            return new Server(secure, host, url.getPort() >= 0 ? url.getPort() : secure ? 443 : 80);
        }

        /** Believes the JVM's trust store, and checks the host's name. */
        SSLEngine tls() {
            try {
                SSLEngine engine = SSLContext.getDefault().createSSLEngine(host, port);
                engine.setUseClientMode(true);
                SSLParameters parameters = engine.getSSLParameters();
                parameters.setEndpointIdentificationAlgorithm("HTTPS");
                engine.setSSLParameters(parameters);
                return engine;
            } catch (NoSuchAlgorithmException e) {
                throw new IllegalStateException("this JVM has no TLS", e);
            }
        }
    }
}
