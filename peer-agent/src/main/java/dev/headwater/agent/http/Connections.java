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
 * An HTTP/1.1 client with a pool of keep-alive connections. Call it on the event loop, where its futures also complete.
 *
 * <p>It is Netty's codec on the agent's event loop, and not the JDK's {@code HttpClient}. The JDK's client has threads
 * of its own, and cannot be put behind an emulated {@link AccessLink}. This one has no thread, so hundreds of agents
 * can share a process in a load test and still have their own connections.
 *
 * <p>Netty's {@code SimpleChannelPool} would replace only the deque of idle connections, and needs more code than that
 * to behave the same. It opens a connection as one {@code ChannelFuture}, whereas {@link HappyEyeballs} races several
 * channels. It does not limit idle connections, and does not say whether a connection was reused, which decides whether
 * a request is retried. Netty's resolvers do not fit either: the default one blocks the event loop, and the DNS one
 * bypasses the system's resolver, so names from mDNS or a VPN might not be found.
 */
public final class Connections {

    private static final int CONNECT_TIMEOUT_MILLIS = 5_000;
    /**
     * A response may take as long as it needs, but fails if no bytes move for this long. An idle connection is closed
     * after twice this time.
     */
    private static final int READ_TIMEOUT_SECONDS = 10;

    private static final int MAX_IDLE_PER_SERVER = 4;
    private static final int MAX_CHUNK_BYTES = 64 << 10;

    private final EventLoop loop;
    private final AccessLink link;
    private final Map<Server, Deque<HttpConnection>> idle = new HashMap<>();
    private final Set<Channel> open = new HashSet<>();
    private final Function<String, List<InetAddress>> resolver;
    private final Map<Server, InetAddress> lastGoodAddress = new HashMap<>();
    private boolean closed;

    public Connections(EventLoop loop, AccessLink link) {
        this(loop, link, Connections::resolve);
    }

    /** Takes a resolver, which is called off the event loop and so may block. */
    Connections(EventLoop loop, AccessLink link, Function<String, List<InetAddress>> resolver) {
        this.resolver = resolver;
        this.loop = loop;
        this.link = link;
    }

    /**
     * Sends a request. The future completes when the response has ended, and never before this method returns.
     * Cancelling it closes the connection.
     */
    public CompletableFuture<Void> send(Request request, Receiver receiver) {
        CompletableFuture<Void> done = new CompletableFuture<>();
        loop.execute(() -> attempt(request, receiver, done));
        return done;
    }

    /** Opens a connection for a protocol upgrade. It has TLS and the HTTP codec, and never joins the pool. */
    public CompletableFuture<Channel> openForUpgrade(URI url) {
        return connect(Server.of(url)).thenApply(connection -> {
            Channel channel = connection.channel();
            channel.pipeline().remove(connection).remove(IdleStateHandler.class);
            return channel;
        });
    }

    /** Fails the requests that are in progress, and all later ones. */
    public void close() {
        closed = true;
        reset();
    }

    /** Closes all connections, as after a change of network, when they would only time out. */
    public void reset() {
        List.copyOf(open).forEach(Channel::close);
    }

    /**
     * Sends on an idle connection, or else on a new one. If a reused connection closes without a response, the server
     * probably timed it out just then, so the request is sent again.
     */
    private void attempt(Request request, Receiver receiver, CompletableFuture<Void> done) {
        Server server = Server.of(request.url());
        Deque<HttpConnection> pool = idle.computeIfAbsent(server, unknown -> new ArrayDeque<>());
        pool.removeIf(connection -> !connection.isOpen());
        HttpConnection reused = pool.pollLast();
        (reused != null ? CompletableFuture.completedFuture(reused) : connect(server))
                .thenCompose(connection -> {
                    if (done.isDone()) {
                        release(server, connection);
                        return done;
                    }
                    CompletableFuture<Void> exchange = connection.send(request, receiver);
                    done.whenComplete((ended, failure) -> exchange.cancel(false));
                    return exchange;
                })
                .whenComplete((ended, failure) -> {
                    if (failure == null) {
                        done.complete(null);
                    } else if (reused != null && failure.getCause() instanceof HttpConnection.ClosedBeforeResponse) {
                        attempt(request, receiver, done);
                    } else {
                        done.completeExceptionally(failure);
                    }
                });
    }

    private void release(Server server, HttpConnection connection) {
        Deque<HttpConnection> pool = requireNonNull(idle.get(server));
        if (pool.size() < MAX_IDLE_PER_SERVER) {
            pool.add(connection);
        } else {
            connection.close();
        }
    }

    private CompletableFuture<HttpConnection> connect(Server server) {
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(server.host());
        if (literal != null) {
            return connect(server, List.of(literal));
        }
        // The system's resolver blocks, so it runs on another thread. The empty step moves both a result and a failure
        // back to the event loop.
        return CompletableFuture.supplyAsync(() -> resolver.apply(server.host()))
                .whenCompleteAsync((addresses, failure) -> {}, loop)
                .thenCompose(addresses -> connect(server, addresses));
    }

    private CompletableFuture<HttpConnection> connect(Server server, List<InetAddress> addresses) {
        if (closed) {
            return CompletableFuture.failedFuture(new IOException("the agent has stopped"));
        }
        Bootstrap bootstrap = Transport.dialler(loop)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
                .handler(Sockets.initializer(channel -> setUp(channel, server)));
        return HappyEyeballs.connect(
                        loop,
                        HappyEyeballs.inOrder(addresses, lastGoodAddress.get(server)),
                        address -> bootstrap.connect(address, server.port()))
                .thenApply(channel -> {
                    if (channel.remoteAddress() instanceof InetSocketAddress remote) {
                        lastGoodAddress.put(server, remote.getAddress());
                    }
                    return channel.pipeline().get(HttpConnection.class);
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
            channel.pipeline().addLast(new SslHandler(server.newSslEngine()));
        }
        channel.pipeline()
                .addLast(new IdleStateHandler(0, 0, READ_TIMEOUT_SECONDS))
                .addLast(new HttpClientCodec(new HttpDecoderConfig().setMaxChunkSize(MAX_CHUNK_BYTES), false, false))
                .addLast(new HttpConnection(channel, connection -> release(server, connection)));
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

        /** Creates a TLS engine that uses the JVM's trust store and verifies the host name. */
        SSLEngine newSslEngine() {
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
