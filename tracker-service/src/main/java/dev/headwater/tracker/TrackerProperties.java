package dev.headwater.tracker;

import dev.headwater.swarm.format.FormatException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The tracker's settings as an operator gives them, with their defaults and their valid ranges. They come from the
 * flags of {@code headwater tracker}, or from Spring properties such as {@code headwater.tracker.announce-interval}.
 *
 * @param announceInterval how often peers should announce, from 1 s to 24 h
 * @param sites named networks, each written as {@code NAME=ADDRESS/BITS}
 * @param iceServers STUN and TURN URLs. They are kept as text, because Spring and picocli quote a value that they
 *     cannot convert, and a TURN URL holds a secret
 * @param foreignSwarms how many WebSocket swarms that are not published titles may exist; 0 allows none
 * @param foreignPeers how many peers those swarms may have in total
 * @param stunPort see {@link IceSettings}
 * @param turnSecret see {@link IceSettings}
 */
@ConfigurationProperties("headwater.tracker")
public record TrackerProperties(
        @DefaultValue(TrackerProperties.DEFAULT_ANNOUNCE_INTERVAL)
        Duration announceInterval,

        @DefaultValue List<Site> sites,
        @DefaultValue List<String> iceServers,

        @DefaultValue(TrackerProperties.DEFAULT_FOREIGN_SWARMS)
        int foreignSwarms,

        @DefaultValue(TrackerProperties.DEFAULT_FOREIGN_PEERS)
        int foreignPeers,

        @Nullable Integer stunPort,
        @DefaultValue("") String turnSecret) {
    public static final String DEFAULT_ANNOUNCE_INTERVAL = "30s";
    public static final String DEFAULT_FOREIGN_SWARMS = "0";
    public static final String DEFAULT_FOREIGN_PEERS = "10000";

    /**
     * Checks the values, and returns the settings that the tracker runs with.
     *
     * @throws FormatException if a value is not valid; the message names its flag
     */
    public TrackerSettings toSettings(InetSocketAddress udpAddress) {
        if (announceInterval.toSeconds() < 1 || announceInterval.compareTo(Duration.ofDays(1)) > 0) {
            throw new FormatException("--announce-interval must be from 1s to 24h");
        }
        if (foreignSwarms < 0 || foreignPeers < 1) {
            throw new FormatException("--foreign-swarms must be 0 or more, and --foreign-peers 1 or more");
        }
        return new TrackerSettings(
                udpAddress,
                announceInterval,
                List.copyOf(sites),
                parseIceServers(),
                foreignSwarms,
                foreignPeers,
                new IceSettings(stunPort, turnSecret));
    }

    private List<IceServer> parseIceServers() {
        try {
            List<IceServer> servers = iceServers.stream()
                    .map(text -> IceServer.parse(text, !turnSecret.isEmpty()))
                    .toList();
            if (!turnSecret.isEmpty() && servers.stream().noneMatch(IceServer::needsCredentials)) {
                throw new FormatException("--turn-secret needs a TURN server with no user, such as turn:HOST:3478");
            }
            return servers;
        } catch (FormatException e) {
            throw new FormatException("--ice-server: " + e.getMessage(), e);
        }
    }

    /** Leaves out the values, some of which are secret. */
    @Override
    public String toString() {
        return "TrackerProperties";
    }
}
