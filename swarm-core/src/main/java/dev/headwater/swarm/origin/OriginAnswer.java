package dev.headwater.swarm.origin;

import java.util.Optional;
import java.util.function.Function;

/** The origin's first word on a {@link PieceRequest}. It travels in the head of the HTTP response. */
public sealed interface OriginAnswer {
    String PIECE_HEADER = "Headwater-Piece";
    String WAIT_HEADER = "Headwater-Wait";
    int WAIT_STATUS = 202;

    /** This piece follows, which may be another of the candidates than the one asked for. */
    record Piece(int piece) implements OriginAnswer {}

    /** The peer has a place in line. It should ask again when it is called, or else after this long. */
    record Wait(long millis) implements OriginAnswer {
        /** The body that ends the response early if the peer is called. */
        public static final String CALL = "now";
    }

    /** Reads the head of a response; empty if it is no answer at all, such as an error. */
    static Optional<OriginAnswer> read(
            int status, Function<String, Optional<String>> header, int askedPiece, int pieceCount) {
        if (status == WAIT_STATUS) {
            return number(header.apply(WAIT_HEADER), 60_000).map(Wait::new);
        }
        Optional<String> piece = header.apply(PIECE_HEADER).or(() -> Optional.of(Integer.toString(askedPiece)));
        return status == 200 ? number(piece, pieceCount - 1).map(Piece::new) : Optional.empty();
    }

    private static Optional<Integer> number(Optional<String> text, int greatest) {
        return text.filter(digits -> digits.matches("\\d{1,9}"))
                .map(Integer::valueOf)
                .filter(number -> number <= greatest);
    }
}
