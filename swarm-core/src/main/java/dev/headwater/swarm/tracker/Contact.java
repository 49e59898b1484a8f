package dev.headwater.swarm.tracker;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What the tracker and the origin know of how to reach an agent that takes part in signalling.
 *
 * @param socket the address that its requests come from, with the TCP port for peers that know no signalling. The port
 *     is 0 if they could not connect
 */
public record Contact(PeerId id, PeerAddress socket, Nat nat) {
    /** The address by which rosters and other such agents know it. */
    public PeerAddress key() {
        return PeerAddress.ofAgent(id);
    }

    /** Two agents with one public address are on one LAN, whatever their router does. */
    public boolean reaches(Contact other) {
        return nat.reaches(other.nat) || socket.ip().equals(other.socket.ip());
    }

    /** The address to give to a peer, or empty if it could not reach this agent. One without signalling is null. */
    public Optional<PeerAddress> addressFor(@Nullable Contact asker) {
        return asker == null
                ? Optional.of(socket).filter(address -> address.port() != 0)
                : Optional.of(key()).filter(address -> reaches(asker));
    }
}
