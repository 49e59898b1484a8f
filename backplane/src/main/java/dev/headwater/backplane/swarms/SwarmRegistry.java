package dev.headwater.backplane.swarms;

import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Families;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.Roster;
import dev.headwater.swarm.tracker.SwarmSize;
import dev.headwater.swarm.tracker.Whereabouts;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Every swarm's members. Times are in milliseconds, on any clock that never goes back. Safe for many threads. */
public final class SwarmRegistry {
    private final ConcurrentHashMap<InfoHash, Roster> swarms = new ConcurrentHashMap<>();
    private final long seed;
    private final AtomicLong created = new AtomicLong();

    public SwarmRegistry(long seed) {
        this.seed = seed;
    }

    /** Enters a peer, or renews it. */
    public void join(InfoHash infoHash, PeerAddress peer, boolean seeder, boolean completed, long now) {
        // Inside compute, so that a swarm cannot be dropped as empty between being found and being joined.
        swarms.compute(infoHash, (key, known) -> {
            Roster swarm = known != null ? known : new Roster(new SeededRandom(seed + created.incrementAndGet()));
            synchronized (swarm) {
                swarm.join(peer, seeder, completed, now);
            }
            return swarm;
        });
    }

    public void leave(InfoHash infoHash, PeerAddress peer) {
        change(infoHash, swarm -> swarm.leave(peer));
    }

    /** A uniform sample of the swarm without the peer that asks; peers estimate the swarm's size from it. */
    public List<PeerAddress> sample(InfoHash infoHash, PeerAddress asker, Families families, int count) {
        return read(infoHash, swarm -> swarm.sample(asker, families, count), List.of());
    }

    /** Notes where a peer that has just joined is, and names the peers of most use to it. */
    public List<PeerAddress> place(
            InfoHash infoHash, PeerAddress peer, String site, Whereabouts whereabouts, int wanted, long now) {
        return read(infoHash, swarm -> swarm.place(peer, site, whereabouts, wanted, now), List.of());
    }

    public SwarmSize sizeOf(InfoHash infoHash) {
        return read(infoHash, Roster::size, SwarmSize.EMPTY);
    }

    /** The swarms that have members. */
    public Map<InfoHash, SwarmSize> sizes() {
        return swarms.keySet().stream().collect(Collectors.toMap(Function.identity(), this::sizeOf));
    }

    /** Drops the peers last heard from before {@code cutoff}, and the swarms of titles that are gone. */
    public void expire(long cutoff, Predicate<InfoHash> isPublished) {
        swarms.keySet().removeIf(isPublished.negate());
        swarms.keySet().forEach(infoHash -> change(infoHash, swarm -> swarm.expire(cutoff)));
    }

    private void change(InfoHash infoHash, Consumer<Roster> change) {
        swarms.computeIfPresent(infoHash, (key, swarm) -> {
            synchronized (swarm) {
                change.accept(swarm);
                return swarm.size().peers() == 0 ? null : swarm;
            }
        });
    }

    private <T> T read(InfoHash infoHash, Function<Roster, T> read, T ifAbsent) {
        Roster swarm = swarms.get(infoHash);
        if (swarm == null) {
            return ifAbsent;
        }
        synchronized (swarm) {
            return read.apply(swarm);
        }
    }
}
