package dev.headwater.simulator.world;

import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.swarm.engine.Read;
import dev.headwater.swarm.session.internal.FileRange;

/**
 * An ordinary player, such as hls.js. It requests one segment after another until its buffer is full, and plays a
 * segment only once it has all of it. The engine must infer its position from those requests.
 */
final class SegmentReader implements PlayerAdapter {
    private static final int READER = 1;
    private static final int NOT_READING = -1;

    private final Peer peer;
    private final Scenario.Title title;
    private final Scenario.Playback playback;
    private final int segmentPieces;
    /** A player that reports its buffer is in a tab, which awaits a whole segment. Any other reads from an agent. */
    private final int awaitedPieces;

    private int nextPiece;
    private int awaitedPiece = NOT_READING;

    SegmentReader(Peer peer, Scenario scenario) {
        this.peer = peer;
        this.title = scenario.title();
        this.playback = scenario.playback();
        this.segmentPieces = scenario.segmentPieces();
        this.awaitedPieces =
                playback.reportsBuffer() ? segmentPieces : Math.max(2, FileRange.MAX_AWAITED_BYTES / title.lengthOf(0));
    }

    @Override
    public void onMoved(int piece, boolean playing, boolean jumped) {
        if (jumped) {
            endRead();
            nextPiece = startOfSegment(piece);
        }
        onProgress(piece);
    }

    @Override
    public void onProgress(int piece) {
        nextPiece = Math.max(nextPiece, startOfSegment(piece));
        while (nextPiece < title.pieces() && (nextPiece != startOfSegment(nextPiece) || hasRoom(piece))) {
            if (awaitedPiece != nextPiece) {
                read(piece);
            }
            if (!peer.held.get(nextPiece)
                    || !(peer.session.mayDeliver(nextPiece)
                            || playback.startMillis().isPresent())) {
                return;
            }
            nextPiece++;
        }
        endRead();
    }

    @Override
    public boolean canPlay(int piece) {
        return peer.held.nextClearBit(startOfSegment(piece)) >= endOfSegment(piece);
    }

    private void read(int playing) {
        boolean reports = playback.reportsBuffer() && nextPiece == startOfSegment(nextPiece);
        int lastPiece = Math.min(endOfSegment(nextPiece), nextPiece + awaitedPieces) - 1;
        Read read = new Read(nextPiece, lastPiece, false, reports ? bufferedMillis(playing) : Read.UNTOLD);
        awaitedPiece = nextPiece;
        peer.tell(session -> session.onRead(READER, read));
    }

    private void endRead() {
        if (awaitedPiece != NOT_READING) {
            awaitedPiece = NOT_READING;
            peer.tell(session -> session.onReadEnded(READER));
        }
    }

    private boolean hasRoom(int playing) {
        return bufferedMillis(playing) <= playback.bufferMillis();
    }

    private long bufferedMillis(int playing) {
        return Math.max(0, title.startMillis(nextPiece) - title.startMillis(playing));
    }

    private int startOfSegment(int piece) {
        return piece - piece % segmentPieces;
    }

    private int endOfSegment(int piece) {
        return Math.min(title.pieces(), startOfSegment(piece) + segmentPieces);
    }
}
