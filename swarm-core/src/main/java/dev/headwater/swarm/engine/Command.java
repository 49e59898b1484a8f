package dev.headwater.swarm.engine;

import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.Whereabouts;
import org.jspecify.annotations.Nullable;

/** What the engine wants its shell to do. A link is a number that the shell gave to a connection. */
public sealed interface Command {
    /** Ends in {@link PeerEngine#onTrackerReply} or {@link PeerEngine#onTrackerFailure}. */
    record AskTracker(int wantedPeers, @Nullable Whereabouts whereabouts) implements Command {}

    /** Ends in {@link PeerEngine#onConnected} or {@link PeerEngine#onDialFailure}. */
    record Dial(PeerAddress address) implements Command {}

    /** The engine has already forgotten the link. */
    record Disconnect(int link) implements Command {}

    record Send(int link, PeerMessage message) implements Command {}

    /** To every link that the engine has been told of, and has not closed. */
    record SendToAll(PeerMessage message) implements Command {}

    /**
     * Ends in {@link PeerEngine#onPieceFromOrigin}, in {@link PeerEngine#onOriginFailure}, or in a wait.
     * {@link PeerEngine#onOriginAnswer} says which piece is coming, or that the peer must wait.
     */
    record AskOrigin(int piece, Reason reason, long timeLeftMillis, PeerState peer) implements Command {
        public PieceRequest toRequest(InfoHash swarm) {
            return toRequest(swarm, false);
        }

        public PieceRequest toRequest(InfoHash swarm, boolean fromTab) {
            return new PieceRequest(swarm, piece, reason, timeLeftMillis, peer, fromTab);
        }
    }

    /** Gives up the request that is bringing the piece. The engine expects to hear no more of it. */
    record CancelOrigin(int piece) implements Command {}

    /** The policy's start-up rule is met. It comes once. */
    record StartPlayback() implements Command {}
}
