package dev.headwater.swarm.engine;

import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.Standing;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.tracker.PeerId;
import java.util.BitSet;

/** How this peer is doing, as the origin is told with each request. */
final class SelfReport {
    private final PeerId self;
    private final int port;
    private final boolean shares;
    private final Discovery discovery;
    private final boolean offersCandidates;
    private final int segmentPieces;
    private final BitSet held;
    private final Viewing viewing;
    private final StartUpRule startUp;
    private final Claims claims;

    SelfReport(
            EngineConfig config,
            BitSet held,
            Viewing viewing,
            StartUpRule startUp,
            Claims claims,
            Discovery discovery) {
        this.discovery = discovery;
        this.port = config.listenPort();
        this.shares = config.shares();
        this.claims = claims;
        this.self = config.self();
        this.offersCandidates = config.policy().originChoosesPieces();
        this.segmentPieces = config.tuning().count(Setting.SEGMENT_PIECES);
        this.held = held;
        this.viewing = viewing;
        this.startUp = startUp;
    }

    PeerState state() {
        Wants wants = viewing.wants();
        BitSet candidates = offersCandidates ? (BitSet) wants.pieces().clone() : new BitSet(0);
        candidates.andNot(claims.withPeers);
        return state(candidates);
    }

    PeerState state(BitSet candidates) {
        boolean holdsHalf =
                2 * held.cardinality() >= Math.max(1, viewing.wants().piecesInUse());
        return new PeerState(self, discovery.seemsReachable() ? port : 0, shares, standing(), holdsHalf, candidates);
    }

    Standing standing() {
        if (!startUp.isMet()) {
            return held.isEmpty() ? Standing.EMPTY : Standing.STARTING;
        }
        return millisUntilLowBuffer() <= 0 ? Standing.LOW_BUFFER : Standing.PLAYING;
    }

    /**
     * The buffer is low once the playhead enters the segment before that of the first piece lacking (Carlsson, 4.2).
     */
    long millisUntilLowBuffer() {
        Wants wants = viewing.wants();
        if (wants.first() == Wants.NONE) {
            return Integer.MAX_VALUE;
        }
        int segmentBefore = Math.max(0, wants.firstRank() / segmentPieces - 1);
        return viewing.timeLeftMillis(wants.order().pieceAt(segmentBefore * segmentPieces));
    }
}
