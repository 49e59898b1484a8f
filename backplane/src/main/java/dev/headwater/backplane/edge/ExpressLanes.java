package dev.headwater.backplane.edge;

import dev.headwater.netty.internal.RequestQueue;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.HttpRequest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.web.server.context.WebServerApplicationContext;
import org.springframework.context.SmartLifecycle;
import reactor.netty.NettyPipeline;
import reactor.netty.http.server.HttpServer;

/**
 * Gives each connection a {@link RequestQueue} and an {@link ExpressLane}, and holds a graceful stop up until their
 * responses have left.
 */
public final class ExpressLanes implements SmartLifecycle {
    private final List<ExpressRoute> routes;
    private final AtomicInteger underWay = new AtomicInteger();
    private final CompletableFuture<Boolean> emptied = new CompletableFuture<>();
    private volatile boolean isStopping;

    public ExpressLanes(List<ExpressRoute> routes) {
        this.routes = List.copyOf(routes);
    }

    public HttpServer over(HttpServer server) {
        return server.doOnChannelInit((observer, channel, remote) -> {
            RequestQueue.addTo(channel, NettyPipeline.HttpCodec, NettyPipeline.HttpTrafficHandler);
            channel.pipeline().addBefore(NettyPipeline.HttpTrafficHandler, "express", new ExpressLane(this));
        });
    }

    /** An answer counts as under way until {@link #end}. */
    ExpressRoute.@Nullable Answer begin(HttpRequest request, Channel channel) {
        // Before the look at isStopping, so that a stop cannot miss it.
        underWay.incrementAndGet();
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
        if (underWay.decrementAndGet() == 0 && isStopping) {
            emptied.complete(true);
        }
    }

    /** The port opens in an earlier phase than this one, so the lanes run from the first. */
    @Override
    public void start() {}

    @Override
    public void stop() {
        isStopping = true;
    }

    @Override
    public void stop(Runnable whenStopped) {
        stop();
        if (underWay.get() == 0) {
            emptied.complete(true);
        }
        emptied.thenRun(whenStopped);
    }

    @Override
    public boolean isRunning() {
        return !isStopping;
    }

    /** Beside the web server's own wait, and within the same time limit. */
    @Override
    public int getPhase() {
        return WebServerApplicationContext.GRACEFUL_SHUTDOWN_PHASE;
    }
}
