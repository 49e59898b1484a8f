package dev.headwater.tracker;

import dev.headwater.backplane.edge.Network;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.List;

/**
 * A network whose peers are offered to each other first. Several networks may have one name.
 *
 * @param network an address, of which only the first {@code prefixBits} count
 */
public record Site(String name, Bytes network, int prefixBits) {
    private static final int IPV4_SUBNET_BITS = 24;
    private static final int IPV6_SUBNET_BITS = 48;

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

    /** A key that the peers of one place share: that of the narrowest site with the address, or else of its subnet. */
    static String keyOf(Bytes ip, List<Site> sites) {
        int subnetBits = ip.length() == PeerAddress.IPV4_LENGTH ? IPV4_SUBNET_BITS : IPV6_SUBNET_BITS;
        Site narrowest = null;
        for (Site site : sites) {
            if ((narrowest == null || site.prefixBits > narrowest.prefixBits)
                    && new Network(site.network, site.prefixBits).contains(ip)) {
                narrowest = site;
            }
        }
        return narrowest == null ? ip.slice(0, subnetBits / Byte.SIZE).hex() : "=" + narrowest.name();
    }
}
