package dev.headwater.simulator.result;

/**
 * How one viewer fared.
 *
 * @param measured false for one that only warms the swarm up, or winds it down
 * @param finished false if the run ended first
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
