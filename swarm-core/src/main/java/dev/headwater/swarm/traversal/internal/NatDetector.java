package dev.headwater.swarm.traversal.internal;

import dev.headwater.swarm.tracker.Nat;
import dev.headwater.swarm.tracker.PeerAddress;
import org.jspecify.annotations.Nullable;

/**
 * Works out an agent's kind of NAT from what STUN and its peers see.
 *
 * <p>One STUN server cannot tell a cone from a symmetric router, since that takes two destinations. A router that keeps
 * the agent's port number is taken for a cone. Any other is unknown until a peer has seen the same public port as the
 * server or another one, or until several holes in a row have failed to open.
 */
public final class NatDetector {
    private static final int FAILURES_OF_A_SYMMETRIC_NAT = 3;

    private @Nullable PeerAddress mapped;
    private Nat nat = Nat.UNKNOWN;
    private int failures;

    public Nat nat() {
        return nat;
    }

    /** STUN has answered. A new public address, as on another network, discards all that was known. */
    public void onMapped(PeerAddress address, int localPort) {
        if (!address.equals(mapped)) {
            mapped = address;
            nat = address.port() == localPort ? Nat.CONE : Nat.UNKNOWN;
            failures = 0;
        }
    }

    /** STUN has not answered. That shows nothing unless the server is known to answer others. */
    public void onSilence(boolean isServerReached) {
        mapped = null;
        nat = isServerReached ? Nat.NO_UDP : Nat.UNKNOWN;
    }

    /**
     * A peer has answered a path check, and has said where it came from. A peer can lie, so it decides only what was
     * unknown, or shows that an agent can reach more peers than was thought.
     */
    public void onSeenByPeer(PeerAddress address) {
        if (mapped != null && address.equals(mapped)) {
            nat = Nat.CONE;
        } else if (mapped != null && address.ip().equals(mapped.ip()) && nat == Nat.UNKNOWN) {
            nat = Nat.SYMMETRIC;
        }
    }

    /** No path to a peer behind a cone has opened. */
    public void onPunchFailed() {
        if (mapped != null && nat == Nat.UNKNOWN && ++failures >= FAILURES_OF_A_SYMMETRIC_NAT) {
            nat = Nat.SYMMETRIC;
        }
    }
}
