package dev.headwater.tracker.internal.core;

import dev.headwater.backplane.edge.Network;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.tracker.Site;
import java.net.InetAddress;
import java.util.List;

/** Finds which site an address belongs to, so that peers on the same network can be offered to each other first. */
final class SiteLocator {
    private static final int IPV4_SUBNET_BITS = 24;
    private static final int IPV6_SUBNET_BITS = 48;

    private final List<Site> sites;

    SiteLocator(List<Site> sites) {
        this.sites = sites;
    }

    /**
     * Returns a key that all peers of one site share. The narrowest named site that contains the address decides. An
     * address outside every named site is grouped with its /24, or its /48 in IPv6.
     */
    String keyOf(InetAddress address) {
        Bytes ip = Bytes.adopt(address.getAddress());
        int subnetBits = ip.length() == PeerAddress.IPV4_LENGTH ? IPV4_SUBNET_BITS : IPV6_SUBNET_BITS;
        Site narrowest = null;
        for (Site site : sites) {
            if ((narrowest == null || site.prefixBits() > narrowest.prefixBits())
                    && new Network(site.network(), site.prefixBits()).contains(ip)) {
                narrowest = site;
            }
        }
        return narrowest == null ? ip.slice(0, subnetBits / Byte.SIZE).hex() : "=" + narrowest.name();
    }
}
