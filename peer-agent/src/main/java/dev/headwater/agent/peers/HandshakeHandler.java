package dev.headwater.agent.peers;

import dev.headwater.agent.internal.encryption.LinkKey;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.wire.Handshake;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Exchanges the BitTorrent handshakes, and is then replaced by a {@link Connection}. The side that dials speaks first.
 *
 * <p>A peer that is listed by its socket may be a stock client, so it is dialled without encryption. If the peer ids
 * then show that both ends can encrypt, both hang up, and the dialler tries again with TLS.
 */
final class HandshakeHandler extends SimpleChannelInboundHandler<Handshake> {
    private static final int TIMEOUT_SECONDS = 10;

    private final @Nullable Handshake opening;
    private final Function<InfoHash, Optional<Swarm>> swarms;
    private final Outcome outcome;
    private final boolean allowsPlain;
    private boolean succeeded;
    private boolean needsTls;

    /** Is called when the handshakes, and for a private title the tickets, have been exchanged. */
    interface Outcome {
        void connect(Channel channel, Swarm swarm, Handshake theirs, boolean dialled);
    }

    HandshakeHandler(
            @Nullable Handshake opening,
            Function<InfoHash, Optional<Swarm>> swarms,
            boolean allowsPlain,
            Outcome outcome) {
        this.allowsPlain = allowsPlain;
        this.opening = opening;
        this.swarms = swarms;
        this.outcome = outcome;
    }

    boolean hasSucceeded() {
        return succeeded;
    }

    boolean needsTls() {
        return needsTls;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        Channel channel = context.channel();
        if (opening != null) {
            channel.writeAndFlush(Unpooled.wrappedBuffer(opening.encode()));
        }
        Runnable giveUp = () -> {
            if (!succeeded) {
                channel.close();
            }
        };
        channel.eventLoop().schedule(giveUp, TIMEOUT_SECONDS, TimeUnit.SECONDS);
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, Handshake theirs) {
        Optional<Swarm> swarm = swarms.apply(theirs.infoHash());
        if (swarm.isEmpty()) {
            throw new FormatException("the handshake is for a title that is not being shared");
        }
        Channel channel = context.channel();
        Optional<Bytes> key = LinkKey.ofPeerOn(channel);
        if (key.isPresent() && !LinkKey.peerIdOf(key.get(), theirs.infoHash()).equals(theirs.peerId())) {
            throw new FormatException("the peer id is not that of the link's key");
        }
        needsTls = key.isEmpty()
                && theirs.peerId().namesAKey()
                && swarm.get().handshake().peerId().namesAKey();
        if (key.isEmpty() && !needsTls && !(allowsPlain && swarm.get().allowsPlainLinks())) {
            throw new FormatException("plain links are forbidden");
        }
        if (opening == null) {
            context.writeAndFlush(Unpooled.wrappedBuffer(swarm.get().handshake().encode()));
        }
        if (needsTls) {
            context.close();
            return;
        }
        Runnable connect = () -> {
            // The title may have been closed while a ticket was on its way.
            succeeded = swarms.apply(theirs.infoHash()).equals(swarm);
            if (succeeded) {
                outcome.connect(channel, swarm.get(), theirs, opening != null);
            } else {
                channel.close();
            }
        };
        context.pipeline().remove(this);
        swarm.get()
                .tickets()
                .ifPresentOrElse(
                        tickets -> channel.pipeline()
                                .addLast(new TicketHandler(tickets, theirs.peerId(), key, opening != null, connect)),
                        connect);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        context.close();
    }
}
