package dev.headwater.simulator.world;

import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.Families;
import dev.headwater.swarm.tracker.Roster;
import dev.headwater.swarm.tracker.SwarmSize;

/** The real tracker's roster, at the end of the virtual wire. */
final class Tracker {
    private static final int INTERVAL_SECONDS = 30;

    private final World world;
    private final Roster roster;

    Tracker(World world, long seed) {
        this.world = world;
        this.roster = new Roster(new SeededRandom(seed));
    }

    void announce(Peer peer, int wanted) {
        boolean seeder = peer.held.cardinality() == world.times.pieceCount();
        world.wire.post(() -> {
            roster.join(peer.address, seeder, false, world.agenda.nowMillis());
            SwarmSize size = roster.size();
            AnnounceReply reply = new AnnounceReply(
                    INTERVAL_SECONDS,
                    size.seeders(),
                    size.leechers(),
                    roster.sample(peer.address, Families.IPV4, wanted));
            world.wire.post(() -> peer.tell((engine, now) -> engine.onTrackerReply(now, reply)));
        });
    }

    void onLeft(Peer peer) {
        world.wire.post(() -> roster.leave(peer.address));
    }
}
