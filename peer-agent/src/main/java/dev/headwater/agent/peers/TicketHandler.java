package dev.headwater.agent.peers;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Ticket;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.wire.WireCodec;
import dev.headwater.swarm.wire.WireMessage;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Lets a private title's messages pass only while the neighbour's ticket is valid. The side that dials shows its ticket
 * first, and the other side only answers a valid one, so a stranger cannot make an agent compute signatures. On an
 * encrypted link, the ticket must name the key that the neighbour has used for it.
 */
final class TicketHandler extends SimpleChannelInboundHandler<WireMessage> {
    private static final long EXPIRY_CHECK_MILLIS = 5_000;

    private final Tickets tickets;
    private final PeerId peer;
    private final Optional<Bytes> linkKey;
    private final boolean dialled;
    private final Runnable onAdmitted;
    private @Nullable Ticket theirs;
    private @Nullable Ticket shown;

    TicketHandler(Tickets tickets, PeerId peer, Optional<Bytes> linkKey, boolean dialled, Runnable onAdmitted) {
        this.linkKey = linkKey;
        this.tickets = tickets;
        this.peer = peer;
        this.dialled = dialled;
        this.onAdmitted = onAdmitted;
    }

    @Override
    public void handlerAdded(ChannelHandlerContext context) {
        if (dialled) {
            showIfNew(context);
        }
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, WireMessage message) {
        Optional<Ticket.Shown> offered = Ticket.Shown.in(message);
        if (offered.isPresent()) {
            verify(context, offered.get());
        } else if (theirs != null && tickets.millisLeftOf(theirs) > 0) {
            context.fireChannelRead(message);
        } else {
            context.close();
        }
    }

    /** Until the first ticket is accepted there is no later handler that would close the channel. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (theirs == null) {
            context.close();
        } else {
            context.fireExceptionCaught(cause);
        }
    }

    /** Verifying takes milliseconds, so a ticket that expires no later is ignored, and a bad one closes the link. */
    private void verify(ChannelHandlerContext context, Ticket.Shown showing) {
        Ticket offered = showing.ticket();
        boolean isFirst = theirs == null;
        if (!context.channel().isActive() || (theirs != null && offered.expiresAt() <= theirs.expiresAt())) {
            return;
        }
        boolean isForThisLink = linkKey.map(offered.holderKey()::equals).orElse(true);
        if (!isForThisLink || tickets.millisLeftOf(offered) <= 0 || !tickets.isGenuine(showing, peer, !dialled)) {
            context.close();
            return;
        }
        theirs = offered;
        if (isFirst) {
            checkExpiry(context);
            onAdmitted.run();
        }
    }

    private void checkExpiry(ChannelHandlerContext context) {
        long leftMillis = theirs == null ? 0 : tickets.millisLeftOf(theirs);
        if (leftMillis <= 0) {
            context.close();
        } else if (context.channel().isActive()) {
            showIfNew(context);
            context.executor()
                    .schedule(
                            () -> checkExpiry(context),
                            Math.min(EXPIRY_CHECK_MILLIS, leftMillis),
                            TimeUnit.MILLISECONDS);
        }
    }

    private void showIfNew(ChannelHandlerContext context) {
        Ticket own = tickets.own();
        if (!own.equals(shown)) {
            shown = own;
            // From the end of the pipeline, so that it cannot land in the middle of a block that is being paced.
            context.channel()
                    .writeAndFlush(Unpooled.wrappedBuffer(
                            WireCodec.encode(tickets.showTo(peer, dialled).toMessage())));
        }
    }
}
