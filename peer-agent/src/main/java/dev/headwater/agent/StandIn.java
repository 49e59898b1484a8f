package dev.headwater.agent;

import dev.headwater.agent.net.Sockets;
import dev.headwater.agent.net.Transport;
import dev.headwater.swarm.qos.Report;
import dev.headwater.swarm.title.Manifest;
import io.netty.channel.EventLoopGroup;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpServerCodec;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.concurrent.TimeUnit;

/** A stub origin on loopback with one synthetic title, against which a JVM warms up. */
public final class StandIn implements AutoCloseable {
    private final EventLoopGroup group = Transport.loops("stand-in", 1);
    private final StandInOrigin origin = new StandInOrigin();
    private final URI url;

    public StandIn() throws IOException {
        url = Sockets.urlOf(Sockets.listen(
                group.next(),
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                channel -> channel.pipeline()
                        .addLast(
                                new HttpServerCodec(),
                                new HttpObjectAggregator(Report.MAX_BYTES),
                                origin.signalling,
                                origin)));
    }

    public URI url() {
        return url;
    }

    public Manifest title() {
        return origin.title;
    }

    @Override
    public void close() {
        group.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    }
}
