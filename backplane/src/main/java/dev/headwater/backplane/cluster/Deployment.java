package dev.headwater.backplane.cluster;

import dev.headwater.swarm.format.Bytes;
import java.util.UUID;

/**
 * The identity that all replicas on one database share. The id keeps their Redis keys apart from those of other
 * deployments, and the secret signs the UDP trackers' connection ids.
 */
public record Deployment(UUID id, Bytes secret) {
    @Override
    public String toString() {
        return id.toString();
    }
}
