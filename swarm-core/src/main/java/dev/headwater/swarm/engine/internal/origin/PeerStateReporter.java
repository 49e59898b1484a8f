package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.EngineConfig;
import dev.headwater.swarm.engine.internal.availability.LocalPieces;
import dev.headwater.swarm.engine.internal.discovery.PeerDiscovery;
import dev.headwater.swarm.engine.internal.picker.InFlightPieces;
import dev.headwater.swarm.engine.internal.playback.BufferHealth;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.tracker.PeerId;
import java.util.BitSet;

/** Builds the {@link PeerState} that goes with every request to the origin, by which its scheduler ranks this peer. */
public final class PeerStateReporter {
    private final PeerId self;
    private final int port;
    private final boolean uploads;
    private final boolean listsCandidates;
    private final LocalPieces local;
    private final WantedPieces wanted;
    private final BufferHealth buffer;
    private final InFlightPieces inFlight;
    private final PeerDiscovery discovery;

    /**
     * Makes the reporter for one engine.
     *
     * @param listsCandidates whether the origin chooses the piece to send, and so must be told all that this peer wants
     */
    public PeerStateReporter(
            EngineConfig config,
            boolean listsCandidates,
            LocalPieces local,
            WantedPieces wanted,
            BufferHealth buffer,
            InFlightPieces inFlight,
            PeerDiscovery discovery) {
        this.self = config.self();
        this.port = config.listenPort();
        this.uploads = local.isShared();
        this.listsCandidates = listsCandidates;
        this.local = local;
        this.wanted = wanted;
        this.buffer = buffer;
        this.inFlight = inFlight;
        this.discovery = discovery;
    }

    PeerState state() {
        BitSet candidates = listsCandidates ? (BitSet) wanted.pieces().clone() : new BitSet(0);
        candidates.andNot(inFlight.fromPeers());
        return state(candidates);
    }

    /** The state for a request that lets the origin choose among the given pieces. */
    PeerState state(BitSet candidates) {
        boolean holdsHalf = 2 * local.count() >= Math.max(1, wanted.piecesInUse());
        // The origin must not count on an isolated peer to pass a piece on.
        boolean shares = uploads && !discovery.isIsolated();
        return new PeerState(
                self, discovery.seemsReachable() ? port : 0, shares, buffer.standing(), holdsHalf, candidates);
    }
}
