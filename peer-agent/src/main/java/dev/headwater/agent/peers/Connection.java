package dev.headwater.agent.peers;

import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.link.internal.HaveBatcher;
import dev.headwater.swarm.link.internal.WireConnection;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.qos.LinkCounts;
import dev.headwater.swarm.scheduler.Pacer;
import dev.headwater.swarm.session.internal.port.PeerTransport;
import dev.headwater.swarm.wire.Handshake;
import dev.headwater.swarm.wire.WireMessage;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.quic.QuicStreamChannel;
import io.netty.handler.timeout.IdleState;
import io.netty.handler.timeout.IdleStateEvent;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A Netty channel to one neighbour, after the handshakes. It carries a {@link WireConnection}, which does the rest. */
public final class Connection extends SimpleChannelInboundHandler<WireMessage> implements PeerTransport.Link {
    private static final Logger LOG = LoggerFactory.getLogger(Connection.class);

    private final int number;
    private final Channel channel;
    private final Swarm swarm;
    private final Pacer rateLimiter;
    private final AgentMetrics metrics;
    private final WireConnection wire;
    private final WriteBuffer output;
    private final @Nullable ShapingHandler shaping;
    private final HaveBatcher haves = new HaveBatcher();
    /** How long the message that {@link #send} is encoding may wait in the write buffer. */
    private long maxDelayMillis;

    Connection(int number, Channel channel, Swarm swarm, Handshake theirs, Pacer rateLimiter, AgentMetrics metrics) {
        this.number = number;
        this.channel = channel;
        this.swarm = swarm;
        this.rateLimiter = rateLimiter;
        this.metrics = metrics;
        this.output = new WriteBuffer(channel);
        this.shaping = channel.pipeline().get(ShapingHandler.class);
        this.wire = new WireConnection(swarm.layout(), theirs, new Host());
    }

    /** The number by which the engine knows this link. */
    public int number() {
        return number;
    }

    public LinkCounts.Transport transport() {
        if (channel instanceof QuicStreamChannel) {
            return LinkCounts.Transport.QUIC;
        }
        return shaping == null ? LinkCounts.Transport.TCP : LinkCounts.Transport.TLS;
    }

    @Override
    public void send(PeerMessage message) {
        maxDelayMillis = haves.onSent(message);
        wire.send(message);
        maxDelayMillis = 0;
    }

    @Override
    public Bytes receivedPartOf(int piece) {
        return wire.receivedPartOf(piece);
    }

    @Override
    public void close() {
        output.flush();
        channel.close();
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, WireMessage message) {
        if (channel.isActive()) {
            wire.receive(message);
            wire.resumeUploads();
        }
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        wire.resumeUploads();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof IdleStateEvent idle && idle.state() == IdleState.READER_IDLE) {
            close();
        } else if (event instanceof IdleStateEvent) {
            output.add(WireMessage.Flag.KEEP_ALIVE, 0);
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        swarm.onClosed(this);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (cause instanceof IOException || cause instanceof FormatException || cause instanceof DecoderException) {
            LOG.debug("Closing the link to {}: {}", channel.remoteAddress(), cause.getMessage());
        } else {
            LOG.error("Closing the link to {}", channel.remoteAddress(), cause);
        }
        close();
    }

    private final class Host implements WireConnection.Host {
        @Override
        public void write(WireMessage message) {
            output.add(message, maxDelayMillis);
        }

        @Override
        public boolean isWritable() {
            return channel.isWritable() && (shaping == null || shaping.hasRoom());
        }

        @Override
        public void deliver(PeerMessage message) {
            haves.onReceived(message);
            swarm.onMessage(Connection.this, message);
        }

        @Override
        public void deliverPiece(int piece, Bytes content) {
            swarm.onPiece(Connection.this, piece, content);
        }

        /** Even a piece in memory is handed over in a new task, so that one upload cannot keep the loop to itself. */
        @Override
        public void readPiece(int piece, Consumer<Optional<Bytes>> onRead) {
            swarm.pieceToUpload(piece).thenAcceptAsync(onRead, channel.eventLoop());
        }

        @Override
        public void whenAllowed(int bytes, Runnable send) {
            long waitNanos = rateLimiter.reserve(bytes, System.nanoTime());
            if (waitNanos == 0) {
                send.run();
            } else {
                channel.eventLoop().schedule(send, waitNanos, TimeUnit.NANOSECONDS);
            }
        }

        @Override
        public void onUpload(boolean underWay) {
            swarm.onUpload(Connection.this, underWay);
        }

        @Override
        public void onBlockSent(int bytes) {
            metrics.onBytesUploaded(bytes);
            swarm.onBytesUploaded(bytes);
        }
    }
}
