package dev.headwater.backplane.cluster;

import dev.headwater.swarm.format.Bytes;
import java.util.UUID;

/** What all the replicas on one database have in common. The id keeps them apart from others on the same Redis. */
public record Deployment(UUID id, Bytes secret) {
    @Override
    public String toString() {
        return id.toString();
    }
}
