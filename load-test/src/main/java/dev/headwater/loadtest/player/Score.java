package dev.headwater.loadtest.player;

/**
 * A player's playback statistics (quality of experience) at one moment. A wait that is still going on is counted up to
 * that moment.
 *
 * @param bytesPlayed the bytes of the media that has played, and of playlists and indexes; media that plays again after
 *     a seek counts once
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
        /** The viewer gave up waiting, or the test was stopped. */
        UNFINISHED;

        public boolean isOver() {
            return this == FINISHED || this == UNFINISHED;
        }
    }
}
