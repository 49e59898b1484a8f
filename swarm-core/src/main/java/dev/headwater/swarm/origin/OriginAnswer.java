package dev.headwater.swarm.origin;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The origin's first word on a {@link PieceRequest}. It travels in the head of the HTTP response. */
public sealed interface OriginAnswer {
    String PIECE_HEADER = "Headwater-Piece";
    String WAIT_HEADER = "Headwater-Wait";
    String HOLDERS_HEADER = "Headwater-Holders";
    /** Under an egress limit: how many viewers of the peer's audience the origin could carry now with no swarm. */
    String STREAMS_HEADER = "Headwater-Streams";

    int WAIT_STATUS = 202;

    /** This piece follows, which may be another of the candidates than the one asked for. */
    record Piece(int piece) implements OriginAnswer {}

    /** The peer has a place in line. It should ask again when it is called, or else after this long. */
    record Wait(long millis) implements OriginAnswer {
        /** The body that ends the response early if the peer is called. */
        public static final String CALL = "now";
    }

    /**
     * Peers hold all of the candidates, and there is time to get them there. It says nothing of other pieces or of
     * urgent requests.
     *
     * @param holders worth dialling; none while the pieces are still spreading, and will come by themselves
     * @param millis how long to leave the swarm before asking about the same pieces again
     */
    record Referral(List<PeerAddress> holders, long millis) implements OriginAnswer {
        private static final String NONE = "none";
        private static final int MAX_HOLDERS = 8;

        /** Each address in BEP 23's compact form, in hex. */
        public String holdersHeader() {
            return holders.isEmpty()
                    ? NONE
                    : holders.stream().map(holder -> holder.toCompact().hex()).collect(Collectors.joining(","));
        }

        private static Optional<OriginAnswer> read(String header, long millis) {
            List<PeerAddress> holders = new ArrayList<>();
            try {
                for (int start = 0; start <= header.length() && !header.equals(NONE); ) {
                    int end = (header + ",").indexOf(',', start);
                    if (holders.size() == MAX_HOLDERS) {
                        return Optional.empty();
                    }
                    holders.add(PeerAddress.fromCompact(Bytes.fromHex(header.substring(start, end))));
                    start = end + 1;
                }
            } catch (FormatException e) {
                return Optional.empty();
            }
            return Optional.of(new Referral(List.copyOf(holders), millis));
        }
    }

    /** Reads the head of a response; empty if it is no answer at all, such as an error. */
    static Optional<OriginAnswer> read(
            int status, Function<String, Optional<String>> header, int askedPiece, int pieceCount) {
        if (status == WAIT_STATUS) {
            Optional<String> holders = header.apply(HOLDERS_HEADER);
            return number(header.apply(WAIT_HEADER), 60_000)
                    .flatMap(millis ->
                            holders.isEmpty() ? Optional.of(new Wait(millis)) : Referral.read(holders.get(), millis));
        }
        Optional<String> piece = header.apply(PIECE_HEADER).or(() -> Optional.of(Integer.toString(askedPiece)));
        return status == 200 || status == PieceAddress.REDIRECT_STATUS
                ? number(piece, pieceCount - 1).map(Piece::new)
                : Optional.empty();
    }

    /** Reads {@link #STREAMS_HEADER}; empty if the origin has no limit, or is too old to say. */
    static Optional<Integer> streamsIn(Function<String, Optional<String>> header) {
        return number(header.apply(STREAMS_HEADER), Integer.MAX_VALUE);
    }

    private static Optional<Integer> number(Optional<String> text, int greatest) {
        return text.filter(digits -> !digits.isEmpty() && digits.length() <= 9)
                .filter(digits -> digits.chars().allMatch(digit -> digit >= '0' && digit <= '9'))
                .map(Integer::valueOf)
                .filter(number -> number <= greatest);
    }
}
