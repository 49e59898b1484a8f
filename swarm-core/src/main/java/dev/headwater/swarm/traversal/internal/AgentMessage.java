package dev.headwater.swarm.traversal.internal;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.Nat;
import dev.headwater.swarm.tracker.PeerId;
import java.util.List;

/**
 * A message on an agent's WebSocket to the tracker. One connection is one peer id in one swarm. {@link AgentCodec} has
 * the format.
 */
public sealed interface AgentMessage {
    /** The query parameter of {@code /announce} that asks for this protocol. Its value is the version. */
    String QUERY = "hw_agent=1";

    /**
     * The tracker's first message.
     *
     * @param source the IP address that the connection comes from
     * @param stunServer a URL of RFC 7064, or empty if there is none
     * @param isStunReached whether STUN is known to work for others, so that silence is due to the agent's own network
     */
    record Welcome(Bytes source, String stunServer, boolean isStunReached) implements AgentMessage {}

    /**
     * An agent's announce. Its port is 0 if peers that know no signalling should not be told of it.
     *
     * @param resumeKey a secret with which a later connection can take the peer id over
     */
    record Join(Announce announce, Nat nat, String resumeKey) implements AgentMessage {}

    /** The answer to a {@link Join}. */
    record Peers(AnnounceReply reply) implements AgentMessage {}

    /**
     * An offer or an answer. It names its receiver on the way to the tracker, and its sender on the way from it.
     *
     * @param proofs connection ids of the UDP tracker (BEP 15), each of which shows that the sender receives at one IP
     *     address. The tracker does not pass them on
     */
    record Signal(PeerId peer, Description description, List<Long> proofs) implements AgentMessage {}

    /** The receiver of an offer has left the swarm. */
    record Undelivered(PeerId peer) implements AgentMessage {}

    /** The tracker has refused a message, and does not list the agent until it announces again. */
    record Refused(String reason) implements AgentMessage {}
}
