package dev.headwater.tracker;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;

/**
 * What the tracker is told at start.
 *
 * @param udpAddress where the UDP tracker listens
 * @param interval how often peers should announce; one that is silent for three intervals is dropped
 * @param sites the networks that the operator has named
 * @param iceServers the STUN and TURN servers that tabs are told to use
 * @param foreignSwarms how many WebSocket swarms that are not titles it serves; 0 for none
 * @param foreignPeers how many peers those may have in all
 */
public record TrackerSettings(
        InetSocketAddress udpAddress,
        Duration interval,
        List<Site> sites,
        List<IceServer> iceServers,
        int foreignSwarms,
        int foreignPeers) {
    public TrackerSettings(InetSocketAddress udpAddress, Duration interval, List<Site> sites) {
        this(udpAddress, interval, sites, List.of(), 0, 0);
    }
}
