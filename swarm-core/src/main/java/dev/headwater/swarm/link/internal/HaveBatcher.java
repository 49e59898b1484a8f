package dev.headwater.swarm.link.internal;

import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import java.util.BitSet;

/**
 * Decides how long a HAVE may wait to share a packet with other messages. Two messages in three are a HAVE. Sent alone,
 * each would cost a packet and two system calls, and the neighbour can act at once on few of them. Tabs send every HAVE
 * at once.
 *
 * <p>A HAVE is sent immediately only if the neighbour could request the piece immediately. Otherwise it goes with the
 * next message: within 300 ms if the neighbour is waiting for a slot, or 2 s if it already has the piece.
 */
public final class HaveBatcher {
    /** The neighbour holds the piece too, so the HAVE only tells it how far this peer has come. */
    static final long REDUNDANT_DELAY_MILLIS = 2_000;
    /**
     * The neighbour is waiting to be unchoked anyway. The delay is well inside its margin for turning to the origin.
     */
    static final long CHOKED_DELAY_MILLIS = 300;

    private final BitSet theirPieces = new BitSet();
    private boolean isInterested;
    private boolean isChoked = true;

    public void onReceived(PeerMessage message) {
        if (message instanceof PeerMessage.Have have) {
            theirPieces.set(have.piece());
        } else if (message instanceof PeerMessage.DontHave lost) {
            theirPieces.clear(lost.piece());
        } else if (message instanceof PeerMessage.Holdings holdings) {
            theirPieces.or(holdings.pieces());
        } else if (message == Signal.INTERESTED || message == Signal.NOT_INTERESTED) {
            isInterested = message == Signal.INTERESTED;
        }
    }

    /** Returns the milliseconds that the message may wait. */
    public long onSent(PeerMessage message) {
        if (message == Signal.CHOKE || message == Signal.UNCHOKE) {
            isChoked = message == Signal.CHOKE;
        }
        if (!(message instanceof PeerMessage.Have have)) {
            return 0;
        }
        return theirPieces.get(have.piece())
                ? REDUNDANT_DELAY_MILLIS
                : isInterested && isChoked ? CHOKED_DELAY_MILLIS : 0;
    }
}
