package dev.headwater.backplane.swarms;

import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Contact;
import dev.headwater.swarm.tracker.Families;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.Roster;
import dev.headwater.swarm.tracker.SwarmSize;
import dev.headwater.swarm.tracker.Whereabouts;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the swarms in this process's memory, with a {@link Roster} for the agents and stock clients of each and another
 * for its browser tabs.
 */
public final class SwarmRegistry implements Swarms {
    private final ConcurrentHashMap<Key, Roster> swarms = new ConcurrentHashMap<>();
    private final long seed;
    private final AtomicLong created = new AtomicLong();

    private final long salt = new SecureRandom().nextLong();
    private final long maxPeers;
    private final AtomicLong peers = new AtomicLong();

    public SwarmRegistry(long seed) {
        this(seed, Long.MAX_VALUE);
    }

    public SwarmRegistry(long seed, long maxPeers) {
        this.seed = seed;
        this.maxPeers = maxPeers;
    }

    @Override
    public void join(InfoHash infoHash, PeerAddress peer, boolean seeder, boolean completed, long now) {
        join(infoHash, peer, Roster.UNTAGGED, seeder, completed, now);
    }

    @Override
    public void join(InfoHash infoHash, PeerAddress peer, int tag, boolean seeder, boolean completed, long now) {
        admit(infoHash, peer, tag, roster -> roster.join(peer, tag, seeder, completed, now));
    }

    @Override
    public void join(InfoHash infoHash, Contact agent, boolean seeder, boolean completed, long now) {
        admit(infoHash, agent.key(), Roster.UNTAGGED, roster -> roster.join(agent, seeder, completed, now));
    }

    @Override
    public void leave(InfoHash infoHash, PeerAddress peer) {
        leave(infoHash, peer, Roster.UNTAGGED);
    }

    @Override
    public void leave(InfoHash infoHash, PeerAddress peer, int tag) {
        change(new Key(infoHash, peer.isTab()), swarm -> swarm.leave(peer, tag));
    }

    @Override
    public List<PeerAddress> sample(InfoHash infoHash, PeerAddress asker, Families families, int count) {
        return read(new Key(infoHash, asker.isTab()), swarm -> swarm.sample(asker, families, count), List.of());
    }

    @Override
    public List<PeerAddress> place(
            InfoHash infoHash, PeerAddress peer, String site, Whereabouts whereabouts, int wanted, long now) {
        return read(
                new Key(infoHash, peer.isTab()), swarm -> swarm.place(peer, site, whereabouts, wanted, now), List.of());
    }

    @Override
    public SwarmSize sizeOf(InfoHash infoHash) {
        SwarmSize tcp = read(new Key(infoHash, false), Roster::size, SwarmSize.EMPTY);
        SwarmSize tabs = read(new Key(infoHash, true), Roster::size, SwarmSize.EMPTY);
        return new SwarmSize(
                tcp.seeders() + tabs.seeders(),
                tcp.leechers() + tabs.leechers(),
                tcp.completions() + tabs.completions());
    }

    @Override
    public SwarmSize sizeFor(InfoHash infoHash, PeerAddress peer) {
        return read(new Key(infoHash, peer.isTab()), Roster::size, SwarmSize.EMPTY);
    }

    @Override
    public Map<InfoHash, SwarmSize> sizes() {
        return swarms.keySet().stream()
                .map(Key::infoHash)
                .distinct()
                .collect(Collectors.toMap(Function.identity(), this::sizeOf));
    }

    @Override
    public void expire(long cutoff, Predicate<InfoHash> isPublished) {
        swarms.keySet()
                .forEach(key ->
                        change(key, swarm -> swarm.expire(isPublished.test(key.infoHash()) ? cutoff : Long.MAX_VALUE)));
    }

    private void admit(InfoHash infoHash, PeerAddress peer, int tag, Consumer<Roster> join) {
        // This runs inside compute, so that the swarm cannot be removed as empty between the look-up and the join.
        swarms.compute(new Key(infoHash, peer.isTab()), (key, known) -> {
            Roster swarm = known != null ? known : new Roster(new SeededRandom(seed + created.incrementAndGet()), salt);
            return apply(swarm, roster -> {
                if (peers.get() < maxPeers || roster.contains(peer, tag)) {
                    join.accept(roster);
                }
            });
        });
    }

    private void change(Key changed, Consumer<Roster> change) {
        swarms.computeIfPresent(changed, (key, swarm) -> apply(swarm, change));
    }

    /**
     * Applies a change and updates the total of peers. Returns null if the swarm is left empty, which removes it from
     * the map.
     */
    private @Nullable Roster apply(Roster swarm, Consumer<Roster> change) {
        synchronized (swarm) {
            int before = swarm.size().peers();
            change.accept(swarm);
            int after = swarm.size().peers();
            if (after != before) {
                peers.addAndGet(after - before);
            }
            return after == 0 ? null : swarm;
        }
    }

    private <T> T read(Key key, Function<Roster, T> read, T ifAbsent) {
        Roster swarm = swarms.get(key);
        if (swarm == null) {
            return ifAbsent;
        }
        synchronized (swarm) {
            return read.apply(swarm);
        }
    }

    private record Key(InfoHash infoHash, boolean tabs) {}
}
