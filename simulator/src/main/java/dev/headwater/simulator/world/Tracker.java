package dev.headwater.simulator.world;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.Families;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.Roster;
import dev.headwater.swarm.tracker.SwarmSize;
import dev.headwater.swarm.tracker.Whereabouts;
import java.util.List;

/** The simulated tracker: the real {@link Roster}, one network delay away from every peer. */
final class Tracker {
    private static final int INTERVAL_SECONDS = 30;

    private final World world;
    private final Roster roster;

    Tracker(World world, long seed) {
        this.world = world;
        this.roster = new Roster(new SeededRandom(seed));
    }

    void announce(Peer peer, Command.AskTracker ask) {
        boolean seeder = peer.held.cardinality() == world.times.pieceCount();
        world.wire.post(() -> {
            if (peer.contact == null) {
                roster.join(peer.address, seeder, false, world.agenda.nowMillis());
            } else {
                roster.join(peer.contact, seeder, false, world.agenda.nowMillis());
            }
            SwarmSize size = roster.size();
            Whereabouts whereabouts = ask.whereabouts();
            // Every peer gets a site of its own, since all peers are equally far apart here.
            List<PeerAddress> near = whereabouts == null
                    ? List.of()
                    : roster.place(
                            peer.listedAddress(),
                            peer.address.ip().hex(),
                            whereabouts,
                            ask.wantedPeers(),
                            world.agenda.nowMillis());
            AnnounceReply reply = new AnnounceReply(
                    INTERVAL_SECONDS,
                    size.seeders(),
                    size.leechers(),
                    roster.sample(peer.listedAddress(), Families.BOTH, ask.wantedPeers()),
                    near);
            world.wire.post(() -> peer.tell(session -> session.onTrackerReply(reply)));
        });
    }

    void onLeft(Peer peer) {
        world.wire.post(() -> roster.leave(peer.listedAddress()));
    }
}
