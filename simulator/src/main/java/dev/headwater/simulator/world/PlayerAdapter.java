package dev.headwater.simulator.world;

import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.swarm.engine.PlayerState;
import dev.headwater.swarm.engine.Read;

/** Turns a simulated player's movements into engine events, as one kind of real player would. */
interface PlayerAdapter {
    /** The player is at the start of a piece, and has just started, stopped or jumped there. */
    void onMoved(int piece, boolean playing, boolean jumped);

    /** The player has played up to a piece, or a piece has arrived. */
    void onProgress(int piece);

    /** The player that the papers assume. It tells the engine its position, and reads nothing ahead. */
    record PositionReporting(Peer peer, Scenario scenario) implements PlayerAdapter {
        @Override
        public void onMoved(int piece, boolean playing, boolean jumped) {
            boolean skips = scenario.playback().late() == Scenario.Playback.Late.SKIP;
            PlayerState state = new PlayerState(0, scenario.title().startMillis(piece), playing, skips);
            peer.tell((engine, now) -> engine.onPlayer(now, state));
        }

        @Override
        public void onProgress(int piece) {}
    }

    /**
     * An ordinary player behind an agent. It reads a segment at a time until its buffer is full, and the engine must
     * infer its position from those reads.
     */
    final class SegmentReading implements PlayerAdapter {
        private static final long SEGMENT_MILLIS = 4_000;
        private static final int READER_ID = 1;
        private static final int NOT_READING = -1;

        private final Peer peer;
        private final Scenario.Title title;
        private final long bufferMillis;
        private final int segmentPieces;
        private int nextPiece;
        private int awaitedPiece = NOT_READING;
        private boolean started;

        SegmentReading(Peer peer, Scenario scenario) {
            this.peer = peer;
            this.title = scenario.title();
            this.bufferMillis = scenario.playback().bufferMillis();
            this.segmentPieces = (int) Math.max(1, SEGMENT_MILLIS / title.startMillis(1));
        }

        @Override
        public void onMoved(int piece, boolean playing, boolean jumped) {
            started |= playing;
            if (jumped) {
                nextPiece = piece;
                awaitedPiece = NOT_READING;
            }
            onProgress(piece);
        }

        @Override
        public void onProgress(int piece) {
            nextPiece = Math.max(nextPiece, piece);
            while (nextPiece < title.pieces()
                    && (nextPiece % segmentPieces != 0
                            || title.startMillis(nextPiece) <= title.startMillis(piece) + bufferMillis)) {
                if (awaitedPiece != nextPiece) {
                    awaitedPiece = nextPiece;
                    Read read = new Read(
                            nextPiece,
                            Math.min(title.pieces(), (nextPiece / segmentPieces + 1) * segmentPieces) - 1,
                            false);
                    peer.tell((engine, now) -> engine.onRead(now, READER_ID, read));
                }
                if (!peer.held.get(nextPiece) || !started) {
                    return;
                }
                nextPiece++;
            }
            if (awaitedPiece != NOT_READING) {
                awaitedPiece = NOT_READING;
                peer.tell((engine, now) -> engine.onReadEnded(now, READER_ID));
            }
        }
    }
}
