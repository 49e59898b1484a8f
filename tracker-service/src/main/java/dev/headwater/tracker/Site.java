package dev.headwater.tracker;

import dev.headwater.backplane.edge.Network;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;

/**
 * A named IP network, such as an office or a campus, whose peers the tracker offers to each other first. Networks that
 * have the same name form one site.
 *
 * @param network an address, of which only the first {@code prefixBits} count
 */
public record Site(String name, Bytes network, int prefixBits) {
    /** Reads {@code NAME=ADDRESS/BITS}. */
    public static Site parse(String text) {
        String[] parts = text.split("=", 2);
        if (parts.length < 2 || parts[0].isBlank() || !parts[1].contains("/")) {
            throw new FormatException(
                    "'" + text + "' is not NAME=NETWORK, such as office=10.1.0.0/16 or office=2001:db8::/32");
        }
        try {
            Network network = Network.parse(parts[1]);
            return new Site(parts[0].strip(), network.address(), network.prefixBits());
        } catch (FormatException e) {
            throw new FormatException(text + ": " + e.getMessage(), e);
        }
    }
}
