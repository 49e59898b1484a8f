package dev.headwater.agent.peers;

import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import java.util.BitSet;

/**
 * How long a message to one neighbour may wait for company. Two messages in three are a HAVE, each would be a packet
 * and two system calls, and to few of them can the neighbour do anything at once.
 */
final class Urgency {
    /** The neighbour holds the piece too, and only learns how far this peer has come. */
    static final long IDLE_NEWS_MILLIS = 2_000;
    /** It is in line for a slot already. This is well inside the margin with which it would turn to the origin. */
    static final long QUEUED_NEWS_MILLIS = 300;

    private final BitSet theirPieces = new BitSet();
    private boolean isInterested;
    private boolean isChoked = true;

    void onReceived(PeerMessage message) {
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
    long onSent(PeerMessage message) {
        if (message == Signal.CHOKE || message == Signal.UNCHOKE) {
            isChoked = message == Signal.CHOKE;
        }
        if (!(message instanceof PeerMessage.Have have)) {
            return 0;
        }
        return theirPieces.get(have.piece()) ? IDLE_NEWS_MILLIS : isInterested && isChoked ? QUEUED_NEWS_MILLIS : 0;
    }
}
