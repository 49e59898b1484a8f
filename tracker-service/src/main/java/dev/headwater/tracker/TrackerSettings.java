package dev.headwater.tracker;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;

/**
 * The settings that the tracker runs with. {@link TrackerProperties} has their defaults and valid ranges.
 *
 * @param udpAddress where the UDP tracker listens
 * @param interval how often peers should announce; a peer that is silent for three intervals is dropped
 * @param sites the networks whose peers are offered to each other first
 * @param iceServers the STUN and TURN servers that peers are told to use. A STUN server replaces the tracker's own
 * @param foreignSwarms how many WebSocket swarms that are not published titles may exist; 0 allows none
 * @param foreignPeers how many peers those swarms may have in total
 */
public record TrackerSettings(
        InetSocketAddress udpAddress,
        Duration interval,
        List<Site> sites,
        List<IceServer> iceServers,
        int foreignSwarms,
        int foreignPeers,
        IceSettings ice) {
    public TrackerSettings(
            InetSocketAddress udpAddress,
            Duration interval,
            List<Site> sites,
            List<IceServer> iceServers,
            int foreignSwarms,
            int foreignPeers) {
        this(udpAddress, interval, sites, iceServers, foreignSwarms, foreignPeers, IceSettings.DEFAULTS);
    }

    public TrackerSettings(InetSocketAddress udpAddress, Duration interval, List<Site> sites) {
        this(udpAddress, interval, sites, List.of(), 0, 0);
    }
}
