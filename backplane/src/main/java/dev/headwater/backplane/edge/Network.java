package dev.headwater.backplane.edge;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import io.netty.util.NetUtil;
import java.util.List;

/** A range of IP addresses in CIDR form: an address and the length of its prefix. */
public record Network(Bytes address, int prefixBits) {
    public static final List<Network> LOOPBACK = List.of(parse("127.0.0.0/8"), parse("::1"));

    /** Parses {@code ADDRESS/BITS}, or a single address. Host names are refused, and never looked up. */
    public static Network parse(String text) {
        String[] parts = text.strip().split("/", 2);
        byte[] address = NetUtil.createByteArrayFromIpAddressString(parts[0]);
        if (address == null || (parts.length == 2 && !parts[1].matches("\\d{1,3}"))) {
            throw new FormatException("'" + text + "' is not an address or a network, such as 10.1.0.0/16");
        }
        int maxBits = address.length * Byte.SIZE;
        int bits = parts.length == 2 ? Integer.parseInt(parts[1]) : maxBits;
        if (bits > maxBits) {
            throw new FormatException("in '" + text + "', the prefix can have " + maxBits + " bits at most");
        }
        return new Network(Bytes.adopt(address), bits);
    }

    public boolean contains(Bytes ip) {
        if (ip.length() != address.length()) {
            return false;
        }
        for (int index = 0; index * Byte.SIZE < prefixBits; index++) {
            int ignoredBits = Math.max(0, (index + 1) * Byte.SIZE - prefixBits);
            if ((ip.at(index) ^ address.at(index)) >> ignoredBits != 0) {
                return false;
            }
        }
        return true;
    }
}
