package dev.headwater.swarm.session.internal.port;

import dev.headwater.swarm.engine.Command;

/** Announces this peer to the title's tracker. */
public interface TrackerClient {
    /** Ends in the session's {@code onTrackerReply} or {@code onTrackerFailure}. */
    void announce(Command.AskTracker request, long bytesLeft);
}
