package dev.headwater.simulator.world;

import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.swarm.engine.PlayerState;
import dev.headwater.swarm.engine.Read;

/** How a player shows its engine what it wants. */
interface Feed {
    /** The player stands at the start of a piece, having just started, stopped or jumped there. */
    void onMoved(int piece, boolean playing, boolean jumped);

    /** The player has reached a piece by playing, or one has come. */
    void onProgress(int piece);

    /** The papers' player, which says where it is and reads nothing ahead. */
    record Telling(Peer peer, Scenario scenario) implements Feed {
        @Override
        public void onMoved(int piece, boolean playing, boolean jumped) {
            boolean skips = scenario.playback().late() == Scenario.Playback.Late.SKIP;
            PlayerState state = new PlayerState(0, scenario.title().startMillis(piece), playing, skips);
            peer.tell((engine, now) -> engine.onPlayer(now, state));
        }

        @Override
        public void onProgress(int piece) {}
    }

    /** An ordinary player behind an agent. It reads a segment at a time until its buffer is full, and says nothing. */
    final class Reading implements Feed {
        private static final long SEGMENT_MILLIS = 4_000;
        private static final int READER = 1;
        private static final int NOT_READING = -1;

        private final Peer peer;
        private final Scenario.Title title;
        private final long bufferMillis;
        private final int segmentPieces;
        private int next;
        private int awaited = NOT_READING;
        private boolean started;

        Reading(Peer peer, Scenario scenario) {
            this.peer = peer;
            this.title = scenario.title();
            this.bufferMillis = scenario.playback().bufferMillis();
            this.segmentPieces = (int) Math.max(1, SEGMENT_MILLIS / title.startMillis(1));
        }

        @Override
        public void onMoved(int piece, boolean playing, boolean jumped) {
            started |= playing;
            if (jumped) {
                next = piece;
                awaited = NOT_READING;
            }
            onProgress(piece);
        }

        @Override
        public void onProgress(int piece) {
            next = Math.max(next, piece);
            while (next < title.pieces()
                    && (next % segmentPieces != 0
                            || title.startMillis(next) <= title.startMillis(piece) + bufferMillis)) {
                if (awaited != next) {
                    awaited = next;
                    Read read = new Read(
                            next, Math.min(title.pieces(), (next / segmentPieces + 1) * segmentPieces) - 1, false);
                    peer.tell((engine, now) -> engine.onRead(now, READER, read));
                }
                if (!peer.held.get(next) || !started) {
                    return;
                }
                next++;
            }
            if (awaited != NOT_READING) {
                awaited = NOT_READING;
                peer.tell((engine, now) -> engine.onReadEnded(now, READER));
            }
        }
    }
}
