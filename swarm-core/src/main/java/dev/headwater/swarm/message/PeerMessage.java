package dev.headwater.swarm.message;

import dev.headwater.swarm.tracker.PeerId;
import java.util.BitSet;

/** A message between two engines. Bit sets are indexed by piece, and nobody changes one after it is sent. */
public sealed interface PeerMessage {
    enum Signal implements PeerMessage {
        CHOKE,
        UNCHOKE,
        INTERESTED,
        NOT_INTERESTED
    }

    /** Where the sender can be dialled (0 if it did not say), and whether it answers CPA queries. */
    record Hello(int listenPort, boolean answersQueries) implements PeerMessage {}

    /** All that the sender holds when the link opens. */
    record Holdings(BitSet pieces) implements PeerMessage {}

    record Have(int piece) implements PeerMessage {}

    /** The sender has dropped a piece from its cache. */
    record DontHave(int piece) implements PeerMessage {}

    /** Ends in the piece or a {@link Reject}, unless the sender cancels it. */
    record Request(int piece) implements PeerMessage {}

    record Cancel(int piece) implements PeerMessage {}

    record Reject(int piece) implements PeerMessage {}

    /**
     * The sender's buffer level. It is sent again only when the receiver's extrapolation of it would be far off.
     *
     * @param bufferedMillis how long it could play on with what it holds
     */
    record Buffer(int bufferedMillis, boolean playing) implements PeerMessage {
        /** The buffer after so much time, if no piece comes meanwhile. */
        public long millisLeftAfter(long elapsedMillis) {
            return Math.max(0, bufferedMillis - (playing ? elapsedMillis : 0));
        }
    }

    /** Asks every peer within {@code ttl} hops for its chain piece availability. */
    record ChainQuery(PeerId requester, int sequence, int ttl) implements PeerMessage {}

    /**
     * The pieces that the responder holds or has heard of. It goes back the way that the query came.
     *
     * @param lifeMillis how much longer the responder itself will believe this
     */
    record ChainReply(PeerId requester, int sequence, PeerId responder, BitSet pieces, int lifeMillis)
            implements PeerMessage {}
}
