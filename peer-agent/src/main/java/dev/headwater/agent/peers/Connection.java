package dev.headwater.agent.peers;

import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.link.PeerLink;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.scheduler.Pacer;
import dev.headwater.swarm.wire.Handshake;
import dev.headwater.swarm.wire.WireMessage;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.timeout.IdleState;
import io.netty.handler.timeout.IdleStateEvent;
import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A socket to one neighbour, after the handshakes: the shell around a {@link PeerLink}. */
public final class Connection extends SimpleChannelInboundHandler<WireMessage> {
    private static final Logger LOG = LoggerFactory.getLogger(Connection.class);

    private final int number;
    private final Channel channel;
    private final Swarm swarm;
    private final PeerLink link;
    private final Uploader uploader;
    private final Outgoing outgoing;
    private final Urgency urgency = new Urgency();
    /** Of what the link writes now. */
    private long waitMillis;

    Connection(int number, Channel channel, Swarm swarm, Handshake theirs, Pacer limit, AgentMetrics metrics) {
        this.number = number;
        this.channel = channel;
        this.swarm = swarm;
        this.outgoing = new Outgoing(channel);
        this.link = new PeerLink(swarm.layout(), theirs, new Shell());
        this.uploader = new Uploader(
                channel, swarm, link.uploads(), limit, metrics, underWay -> swarm.onUpload(this, underWay));
    }

    /** The engine's name for this link. */
    public int number() {
        return number;
    }

    public void send(PeerMessage message) {
        waitMillis = urgency.onSent(message);
        link.send(message);
        waitMillis = 0;
    }

    public void close() {
        outgoing.flush();
        channel.close();
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, WireMessage message) {
        if (channel.isActive()) {
            link.receive(message);
            if (message instanceof WireMessage.Cancel && link.uploads().next().isEmpty()) {
                swarm.onUpload(this, false);
            }
            uploader.resume();
        }
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        uploader.resume();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof IdleStateEvent idle && idle.state() == IdleState.READER_IDLE) {
            close();
        } else if (event instanceof IdleStateEvent) {
            outgoing.add(WireMessage.Flag.KEEP_ALIVE, 0);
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

    private final class Shell implements PeerLink.Shell {
        @Override
        public void write(WireMessage message) {
            outgoing.add(message, waitMillis);
        }

        @Override
        public void deliver(PeerMessage message) {
            urgency.onReceived(message);
            swarm.onMessage(Connection.this, message);
        }

        @Override
        public void deliverPiece(int piece, Bytes content) {
            swarm.onPiece(Connection.this, piece, content);
        }
    }
}
