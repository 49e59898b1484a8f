package dev.headwater.backplane.swarms;

import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.SwarmSize;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Every swarm's members. Times are in milliseconds, on any clock that never goes back. Safe for many threads. */
public final class SwarmRegistry {
    private final ConcurrentHashMap<InfoHash, Swarm> swarms = new ConcurrentHashMap<>();
    private final long seed;
    private final AtomicLong created = new AtomicLong();

    public SwarmRegistry(long seed) {
        this.seed = seed;
    }

    /** Which peers an answer can carry. */
    public enum Families {
        IPV4,
        IPV6,
        BOTH
    }

    /** Enters a peer, or renews it. */
    public void join(InfoHash infoHash, PeerAddress peer, boolean seeder, boolean completed, long now) {
        // Inside compute, so that a swarm cannot be dropped as empty between being found and being joined.
        swarms.compute(infoHash, (key, known) -> {
            Swarm swarm = known != null ? known : new Swarm(new SeededRandom(seed + created.incrementAndGet()));
            swarm.join(peer, seeder, completed, now);
            return swarm;
        });
    }

    public void leave(InfoHash infoHash, PeerAddress peer) {
        change(infoHash, swarm -> swarm.leave(peer));
    }

    /** A uniform sample of the swarm without the peer that asks; peers estimate the swarm's size from it. */
    public List<PeerAddress> sample(InfoHash infoHash, PeerAddress asker, Families families, int count) {
        Swarm swarm = swarms.get(infoHash);
        return swarm == null ? List.of() : swarm.sample(asker, families, count);
    }

    public SwarmSize sizeOf(InfoHash infoHash) {
        Swarm swarm = swarms.get(infoHash);
        return swarm == null ? SwarmSize.EMPTY : swarm.size();
    }

    /** The swarms that have members. */
    public Map<InfoHash, SwarmSize> sizes() {
        return swarms.entrySet().stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, swarm -> swarm.getValue().size()));
    }

    /** Drops the peers last heard from before {@code cutoff}, and the swarms of titles that are gone. */
    public void expire(long cutoff, Predicate<InfoHash> isPublished) {
        swarms.keySet().removeIf(isPublished.negate());
        swarms.keySet().forEach(infoHash -> change(infoHash, swarm -> swarm.expire(cutoff)));
    }

    private void change(InfoHash infoHash, Consumer<Swarm> change) {
        swarms.computeIfPresent(infoHash, (key, swarm) -> {
            change.accept(swarm);
            return swarm.size().peers() == 0 ? null : swarm;
        });
    }
}
