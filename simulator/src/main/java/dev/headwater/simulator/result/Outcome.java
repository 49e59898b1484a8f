package dev.headwater.simulator.result;

/**
 * One viewer's playback statistics.
 *
 * @param measured false for an early or late arrival that the scenario leaves out of the viewers' figures
 * @param finished false if the run ended before the viewer did
 */
public record Outcome(
        String group,
        boolean measured,
        boolean finished,
        double startupSeconds,
        double stallSeconds,
        int seeks,
        double seekSeconds,
        int piecesDue,
        int piecesLate,
        long bytesPlayed) {

    /** The share of its pieces that came before their deadline. */
    public double continuity() {
        return piecesDue == 0 ? 0 : 1 - (double) piecesLate / piecesDue;
    }
}
