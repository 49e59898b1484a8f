package dev.headwater.simulator.world;

import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.swarm.engine.PlayerState;

/** Tells the session of a simulated player's movements, as one kind of real player would. */
interface PlayerAdapter {
    /** The player is at the start of a piece, and has just started, stopped or jumped there. */
    void onMoved(int piece, boolean playing, boolean jumped);

    /** The player has played up to a piece, or a piece has arrived. */
    void onProgress(int piece);

    /** Whether the player has what it needs to play the piece. */
    boolean canPlay(int piece);

    /** The player that the papers assume. It tells the engine its position, and reads nothing ahead. */
    record PositionReporting(Peer peer, Scenario scenario) implements PlayerAdapter {
        @Override
        public void onMoved(int piece, boolean playing, boolean jumped) {
            boolean skips = scenario.playback().late() == Scenario.Playback.Late.SKIP;
            PlayerState state = new PlayerState(0, scenario.title().startMillis(piece), playing, skips);
            peer.tell(session -> session.onPlayer(state));
        }

        @Override
        public void onProgress(int piece) {}

        @Override
        public boolean canPlay(int piece) {
            return peer.held.get(piece);
        }
    }
}
