package dev.headwater.backplane.edge;

import dev.headwater.netty.internal.RequestQueue;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.HttpRequest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.web.server.context.WebServerApplicationContext;
import org.springframework.context.SmartLifecycle;
import reactor.netty.NettyPipeline;
import reactor.netty.channel.ChannelOperations;
import reactor.netty.http.server.HttpServer;

/**
 * Installs the HTTP fast path, which answers announces and file requests without going through Reactor Netty or
 * WebFlux. Each connection gets a {@link RequestQueue} and a {@link FastPathHandler}. A graceful shutdown waits until
 * the fast path's responses have been sent.
 */
public final class ExpressLanes implements SmartLifecycle {
    private final List<ExpressRoute> routes;
    private final AtomicInteger inFlight = new AtomicInteger();
    private final CompletableFuture<Boolean> drained = new CompletableFuture<>();
    private volatile boolean isStopping;

    public ExpressLanes(List<ExpressRoute> routes) {
        this.routes = List.copyOf(routes);
    }

    /** Returns the server with the fast path added to each connection. */
    public HttpServer over(HttpServer server) {
        return server.doOnChannelInit((observer, channel, remote) -> {
            RequestQueue.addTo(
                    channel,
                    NettyPipeline.HttpCodec,
                    NettyPipeline.HttpTrafficHandler,
                    () -> unfinishedExchange(channel));
            channel.pipeline().addBefore(NettyPipeline.HttpTrafficHandler, "fast-path", new FastPathHandler(this));
        });
    }

    /**
     * Reactor Netty ends an exchange a moment after its response is written, if the handler ran on another thread. A
     * request that arrives in between is buffered, and in version 1.4 is then dropped if it says {@code Connection:
     * close}. So no request is passed on before the exchange has ended.
     */
    private static @Nullable CompletionStage<?> unfinishedExchange(Channel channel) {
        ChannelOperations<?, ?> exchange = ChannelOperations.get(channel);
        return exchange == null ? null : exchange.onTerminate().toFuture();
    }

    /**
     * Offers a request to each route in turn, and returns null if none answers. A response counts as in flight until
     * {@link #end} is called.
     */
    ExpressRoute.@Nullable Answer begin(HttpRequest request, Channel channel) {
        // The count goes up before isStopping is read, so that a concurrent shutdown cannot miss this response.
        inFlight.incrementAndGet();
        ExpressRoute.Answer answer = null;
        try {
            for (int route = 0; !isStopping && answer == null && route < routes.size(); route++) {
                answer = routes.get(route).answer(request, channel);
            }
            return answer;
        } finally {
            if (answer == null) {
                end();
            }
        }
    }

    void end() {
        if (inFlight.decrementAndGet() == 0 && isStopping) {
            drained.complete(true);
        }
    }

    /** Does nothing. The port opens in an earlier phase than this one, so the fast path must already be running. */
    @Override
    public void start() {}

    @Override
    public void stop() {
        isStopping = true;
    }

    @Override
    public void stop(Runnable whenStopped) {
        stop();
        if (inFlight.get() == 0) {
            drained.complete(true);
        }
        drained.thenRun(whenStopped);
    }

    @Override
    public boolean isRunning() {
        return !isStopping;
    }

    /** Runs in the same phase as the web server's own graceful shutdown, and so within the same time limit. */
    @Override
    public int getPhase() {
        return WebServerApplicationContext.GRACEFUL_SHUTDOWN_PHASE;
    }
}
