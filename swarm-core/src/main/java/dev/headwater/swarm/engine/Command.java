package dev.headwater.swarm.engine;

import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.tracker.PeerAddress;

/** What the engine wants its shell to do. A link is a number that the shell gave to a connection. */
public sealed interface Command {
    /** Ends in {@link PeerEngine#onTrackerReply} or {@link PeerEngine#onTrackerFailure}. */
    record AskTracker(int wantedPeers) implements Command {}

    /** Ends in {@link PeerEngine#onConnected} or {@link PeerEngine#onDialFailure}. */
    record Dial(PeerAddress address) implements Command {}

    /** The engine has already forgotten the link. */
    record Disconnect(int link) implements Command {}

    record Send(int link, PeerMessage message) implements Command {}

    /** Ends in {@link PeerEngine#onPieceFromOrigin} or {@link PeerEngine#onOriginFailure}. */
    record AskOrigin(int piece, Reason reason, long timeLeftMillis) implements Command {}
}
