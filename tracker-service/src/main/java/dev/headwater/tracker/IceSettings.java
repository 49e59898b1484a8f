package dev.headwater.tracker;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.tracker.PeerAddress;
import org.jspecify.annotations.Nullable;

/**
 * How peers are told of the tracker's own STUN server, and of TURN credentials.
 *
 * @param stunPort the UDP port at which viewers reach the tracker, or 0 to tell them of none; if null, it is the port
 *     in the URL by which each came, or else the tracker's own
 * @param turnSecret coturn's {@code static-auth-secret}, or empty if no credentials are minted
 */
public record IceSettings(@Nullable Integer stunPort, String turnSecret) {
    public static final IceSettings DEFAULTS = new IceSettings(null, "");

    public IceSettings {
        if (stunPort != null && (stunPort < 0 || stunPort > PeerAddress.MAX_PORT)) {
            throw new FormatException("--stun-port must be from 0 to " + PeerAddress.MAX_PORT);
        }
    }

    /** Leaves out the secret, so that it cannot reach a log by accident. */
    @Override
    public String toString() {
        return "IceSettings[stunPort=" + stunPort + "]";
    }
}
