package dev.headwater.swarm.scheduler;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.Reason;

/**
 * A piece request, as the scheduler sees it.
 *
 * @param piece one of the title's
 * @param ip where the request came from; a peer is never believed about that. For a tab, its peer id
 */
public record Ask(int piece, Reason reason, long timeLeftMillis, PeerState peer, Bytes ip) {}
