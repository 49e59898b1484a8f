package dev.headwater.agent.peers;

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
 * Lets a private title's messages pass only while the neighbour's ticket holds. The side that dials shows its own
 * first, and the other only in return, so a stranger costs no signature.
 */
final class TicketGate extends SimpleChannelInboundHandler<WireMessage> {
    private static final long LOOK_MILLIS = 5_000;

    private final Tickets tickets;
    private final PeerId peer;
    private final boolean dialled;
    private final Runnable onAdmitted;
    private @Nullable Ticket theirs;
    private @Nullable Ticket shown;

    TicketGate(Tickets tickets, PeerId peer, boolean dialled, Runnable onAdmitted) {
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
            take(context, offered.get());
        } else if (theirs != null && tickets.millisLeftOf(theirs) > 0) {
            context.fireChannelRead(message);
        } else {
            context.close();
        }
    }

    /** Until the link has its own handler, nothing else would. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (theirs == null) {
            context.close();
        } else {
            context.fireExceptionCaught(cause);
        }
    }

    /** A check takes milliseconds, so one that would gain nothing is not made, and one that fails is the last. */
    private void take(ChannelHandlerContext context, Ticket.Shown showing) {
        Ticket offered = showing.ticket();
        boolean isFirst = theirs == null;
        if (!context.channel().isActive() || (theirs != null && offered.expiresAt() <= theirs.expiresAt())) {
            return;
        }
        if (tickets.millisLeftOf(offered) <= 0 || !tickets.isGenuine(showing, peer, !dialled)) {
            context.close();
            return;
        }
        theirs = offered;
        if (isFirst) {
            look(context);
            onAdmitted.run();
        }
    }

    private void look(ChannelHandlerContext context) {
        long leftMillis = theirs == null ? 0 : tickets.millisLeftOf(theirs);
        if (leftMillis <= 0) {
            context.close();
        } else if (context.channel().isActive()) {
            showIfNew(context);
            context.executor().schedule(() -> look(context), Math.min(LOOK_MILLIS, leftMillis), TimeUnit.MILLISECONDS);
        }
    }

    private void showIfNew(ChannelHandlerContext context) {
        Ticket own = tickets.own();
        if (!own.equals(shown)) {
            shown = own;
            context.writeAndFlush(Unpooled.wrappedBuffer(
                    WireCodec.encode(tickets.showTo(peer, dialled).toMessage())));
        }
    }
}
