package dev.headwater.swarm.engine;

import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What this peer knows of one linked peer. Each group of fields is written by one part of the engine alone. */
final class Neighbour {
    final int link;
    final PeerId id;
    final boolean dialled;
    final long connectedAt;

    // Written by Neighbours.
    /** Where it listens. Of a peer that dialled in, the port is 0 until its hello. */
    PeerAddress address;

    boolean answersQueries;

    // Written by Availability.
    final BitSet pieces = new BitSet();
    boolean toldHoldings;

    // Written by ChainAvailability.
    /** In the CPA interval that began with the first of them. */
    long queries;

    long firstQueryAt;

    // Written by BufferReports.
    PeerMessage.@Nullable Buffer buffer;
    long bufferToldAt;

    // Written by Interest.
    /** It offered a slot that could not be used, and is not asked for one again until a download ends. */
    boolean declined;

    long declinedAtLapse;

    boolean interestsUs;

    // Written by PeerDownloads.
    boolean chokesUs = true;
    /** The pieces asked of it, oldest first. */
    final List<Integer> requested = new ArrayList<>();

    int pipelineDepth = PeerDownloads.FIRST_DEPTH;
    long waitingSince;
    long restsUntil = Long.MIN_VALUE;

    /** Until it has sent a piece, that of the last piece from anybody. */
    long lastPieceMillis;

    boolean hasDelivered;
    /** Counted up here, and reset by RoundUnchoker. */
    int piecesThisRound;

    // Written by RoundUnchoker.
    int piecesLastRound;

    // Written by UploadSlots.
    boolean choked = true;
    boolean interested;
    boolean sending;
    int roundsOnOnePiece;
    long unchokedAt;
    /** When it was unchoked, or last got a whole piece. */
    long servedAt;

    Neighbour(int link, PeerId id, PeerAddress address, boolean dialled, long connectedAt) {
        this.link = link;
        this.id = id;
        this.address = address;
        this.dialled = dialled;
        this.connectedAt = connectedAt;
    }

    /** Whether it would like an upload slot, and has none. */
    boolean isWaiting() {
        return choked && interested;
    }
}
