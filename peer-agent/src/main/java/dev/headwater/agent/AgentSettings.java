package dev.headwater.agent;

import dev.headwater.swarm.http.AllowedOrigins;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/**
 * What an agent is told at start.
 *
 * @param server the origin, without a slash at the end
 * @param gateway where players connect
 * @param peers where other peers connect
 * @param uploadBytesPerSecond for all titles together; 0 uploads nothing, and {@link #UNLIMITED} sets no limit
 * @param linger how long a title is shared after its last read
 * @param reports whether the server is told how viewings go
 * @param hostNames by which players may ask for the gateway, beside localhost and any address
 * @param allowedOrigins the sites whose pages may load titles with credentials
 */
public record AgentSettings(
        URI server,
        InetSocketAddress gateway,
        InetSocketAddress peers,
        Path cache,
        long cacheBytes,
        long uploadBytesPerSecond,
        Duration linger,
        boolean reports,
        List<String> hostNames,
        AllowedOrigins allowedOrigins,
        LinkSettings links) {
    public static final long UNLIMITED = Long.MAX_VALUE;

    public AgentSettings(
            URI server,
            InetSocketAddress gateway,
            InetSocketAddress peers,
            Path cache,
            long cacheBytes,
            long uploadBytesPerSecond,
            Duration linger,
            boolean reports,
            List<String> hostNames,
            AllowedOrigins allowedOrigins) {
        this(
                server,
                gateway,
                peers,
                cache,
                cacheBytes,
                uploadBytesPerSecond,
                linger,
                reports,
                hostNames,
                allowedOrigins,
                LinkSettings.DEFAULTS);
    }

    public AgentSettings(
            URI server,
            InetSocketAddress gateway,
            InetSocketAddress peers,
            Path cache,
            long cacheBytes,
            long uploadBytesPerSecond,
            Duration linger,
            boolean reports,
            List<String> hostNames) {
        this(
                server,
                gateway,
                peers,
                cache,
                cacheBytes,
                uploadBytesPerSecond,
                linger,
                reports,
                hostNames,
                AllowedOrigins.NONE);
    }

    public AgentSettings(
            URI server,
            InetSocketAddress gateway,
            InetSocketAddress peers,
            Path cache,
            long cacheBytes,
            long uploadBytesPerSecond,
            Duration linger) {
        this(server, gateway, peers, cache, cacheBytes, uploadBytesPerSecond, linger, true, List.of());
    }
}
