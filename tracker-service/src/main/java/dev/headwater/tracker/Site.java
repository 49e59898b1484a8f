package dev.headwater.tracker;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.tracker.PeerAddress;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A network whose peers are offered to each other first. Several networks may have one name.
 *
 * @param network an address, of which only the first {@code prefixBits} count
 */
public record Site(String name, Bytes network, int prefixBits) {
    private static final String OCTET = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
    /** Nothing but a literal address gets past this, so no name is ever looked up. */
    private static final Pattern NAME_AND_NETWORK = Pattern.compile(
            "([^=]+)=\\s*((?:" + OCTET + "\\.){3}" + OCTET + "|\\p{XDigit}{0,4}:[\\p{XDigit}:]+)/(\\d{1,3})");

    private static final int IPV4_SUBNET_BITS = 24;
    private static final int IPV6_SUBNET_BITS = 48;

    /** Reads {@code NAME=ADDRESS/BITS}. */
    public static Site parse(String text) {
        String fault = "'" + text + "' is not NAME=NETWORK, such as office=10.1.0.0/16 or office=2001:db8::/32";
        Matcher parts = NAME_AND_NETWORK.matcher(text.strip());
        if (!parts.matches()) {
            throw new FormatException(fault);
        }
        try {
            Bytes network = Bytes.adopt(InetAddress.getByName(parts.group(2)).getAddress());
            int bits = Integer.parseInt(parts.group(3));
            if (bits > network.length() * Byte.SIZE) {
                throw new FormatException(
                        "in '" + text + "', the prefix can have " + network.length() * Byte.SIZE + " bits at most");
            }
            return new Site(parts.group(1).strip(), network, bits);
        } catch (UnknownHostException e) {
            throw new FormatException(fault, e);
        }
    }

    /** A key that the peers of one place share: that of the narrowest site with the address, or else of its subnet. */
    static String keyOf(Bytes ip, List<Site> sites) {
        int subnetBits = ip.length() == PeerAddress.IPV4_LENGTH ? IPV4_SUBNET_BITS : IPV6_SUBNET_BITS;
        return sites.stream()
                .filter(site -> site.contains(ip))
                .max(Comparator.comparingInt(Site::prefixBits))
                .map(site -> "=" + site.name())
                .orElseGet(() -> ip.slice(0, subnetBits / Byte.SIZE).hex());
    }

    private boolean contains(Bytes ip) {
        return ip.length() == network.length()
                && IntStream.range(0, prefixBits)
                        .allMatch(bit ->
                                ((ip.at(bit / Byte.SIZE) ^ network.at(bit / Byte.SIZE)) & (0x80 >> (bit % Byte.SIZE)))
                                        == 0);
    }
}
