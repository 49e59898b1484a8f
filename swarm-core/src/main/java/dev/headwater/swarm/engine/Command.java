package dev.headwater.swarm.engine;

import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.Whereabouts;
import org.jspecify.annotations.Nullable;

/**
 * An action that the engine wants its caller to carry out. A link is the number that the caller gave to a connection.
 */
public sealed interface Command {
    /** Announce to the tracker. It ends in {@link PeerEngine#onTrackerReply} or {@link PeerEngine#onTrackerFailure}. */
    record AskTracker(int wantedPeers, @Nullable Whereabouts whereabouts) implements Command {}

    /** Connect to a peer. It ends in {@link PeerEngine#onConnected} or {@link PeerEngine#onDialFailure}. */
    record Dial(PeerAddress address) implements Command {}

    /** Close a connection. The engine has already forgotten the link, and need not be told when it closes. */
    record Disconnect(int link) implements Command {}

    /** Send a message to one neighbour. */
    record Send(int link, PeerMessage message) implements Command {}

    /** Send a message on every link that the engine has been told of and has not closed. */
    record SendToAll(PeerMessage message) implements Command {}

    /**
     * Request a piece from the origin. {@link PeerEngine#onOriginAnswer} reports which piece is coming, or that the
     * peer must wait. The request ends in {@link PeerEngine#onPieceFromOrigin}, in {@link PeerEngine#onOriginFailure},
     * or in that wait.
     */
    record AskOrigin(int piece, Reason reason, long timeLeftMillis, PeerState peer) implements Command {
        public PieceRequest toRequest(InfoHash swarm) {
            return toRequest(swarm, false);
        }

        public PieceRequest toRequest(InfoHash swarm, boolean fromTab) {
            return new PieceRequest(swarm, piece, reason, timeLeftMillis, peer, fromTab);
        }
    }

    /** Abort the origin request that is delivering the piece. The engine expects no further event for it. */
    record CancelOrigin(int piece) implements Command {}

    /** Let the player begin, because the policy's start-up rule is met. It comes at most once. */
    record StartPlayback() implements Command {}
}
