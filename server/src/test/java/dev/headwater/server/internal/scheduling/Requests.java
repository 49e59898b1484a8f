package dev.headwater.server.internal.scheduling;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.origin.Standing;
import dev.headwater.swarm.scheduler.ScheduledTitle;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.Timeline;
import dev.headwater.swarm.tracker.PeerId;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** Peers and their piece requests, for a title of one piece a second. */
final class Requests {
    static final int PIECES = 100;
    static final int PIECE_BYTES = 65_536;
    static final Bytes SOURCE = Bytes.fromHex("7f000001");

    private Requests() {}

    static ScheduledTitle title() {
        List<Timeline.Cue> cues = IntStream.range(0, PIECES)
                .mapToObj(piece -> new Timeline.Cue(piece, piece * 1000))
                .toList();
        Timeline timeline = new Timeline(PIECES * 1000, List.of(new Timeline.Track("", List.of(), cues)));
        return new ScheduledTitle(timeline, PIECES, piece -> PIECE_BYTES);
    }

    static PeerId peer(int number) {
        return new PeerId(Bytes.utf8("peer-%015d".formatted(number)));
    }

    static PieceRequest of(int peer, int piece, Reason reason) {
        BitSet candidates = new BitSet();
        candidates.set(piece);
        PeerState state = new PeerState(peer(peer), 6881 + peer, true, Standing.PLAYING, false, candidates);
        return new PieceRequest(InfoHash.fromHex("ab".repeat(20)), piece, reason, 30_000, state);
    }
}
