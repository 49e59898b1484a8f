package dev.headwater.loadtest.player;

/**
 * A player at one moment. A wait that goes on is counted up to now.
 *
 * @param bytesPlayed what has played, and the playlists and indexes; what plays again after a seek counts once
 */
public record Score(
        State state,
        long positionMillis,
        long startupMillis,
        int stalls,
        long stalledMillis,
        int seeks,
        long seekingMillis,
        int piecesDue,
        int piecesLate,
        long bytesPlayed) {

    /** What a player is doing. */
    public enum State {
        STARTING,
        PLAYING,
        STALLED,
        SEEKING,
        FINISHED,
        /** It gave up, or was stopped. */
        UNFINISHED;

        public boolean isOver() {
            return this == FINISHED || this == UNFINISHED;
        }
    }
}
