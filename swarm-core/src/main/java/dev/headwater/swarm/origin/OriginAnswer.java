package dev.headwater.swarm.origin;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The origin's decision on a {@link PieceRequest}. It is sent in the status and headers of the HTTP response. */
public sealed interface OriginAnswer {
    String PIECE_HEADER = "Headwater-Piece";
    String WAIT_HEADER = "Headwater-Wait";
    String HOLDERS_HEADER = "Headwater-Holders";
    /**
     * Sent under an egress limit: how many viewers of the peer's audience the origin could carry now with no swarm. On
     * a file, it is sent only when that is too few for a new viewer to start without its swarm.
     */
    String STREAMS_HEADER = "Headwater-Streams";

    int WAIT_STATUS = 202;

    /** The body is this piece. It may be another of the peer's candidates than the one that it asked for. */
    record Piece(int piece) implements OriginAnswer {}

    /** The peer is queued for an upload slot. It should ask again when the origin calls it, or else after this long. */
    record Wait(long millis) implements OriginAnswer {
        /** How the origin calls a waiting peer: it ends the response early, with this body. */
        public static final String CALL = "now";
    }

    /**
     * Other peers hold all of the candidates, and there is time to fetch them from those peers. A referral does not
     * apply to other pieces, or to urgent requests.
     *
     * @param holders peers worth dialling; empty while the pieces are still spreading and will arrive without that
     * @param millis how long to wait for the swarm before asking for the same pieces again
     */
    record Referral(List<PeerAddress> holders, long millis) implements OriginAnswer {
        private static final String NONE = "none";
        private static final int MAX_HOLDERS = 8;

        /** The value of {@link #HOLDERS_HEADER}: each address in BEP 23's compact form, in hex. */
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

    /**
     * Reads a response's status and headers. The result is empty for an error, or for anything else that is not an
     * answer.
     */
    static Optional<OriginAnswer> read(
            int status, Function<String, Optional<String>> header, int askedPiece, int pieceCount) {
        if (status == WAIT_STATUS) {
            Optional<String> holders = header.apply(HOLDERS_HEADER);
            return number(header.apply(WAIT_HEADER), 60_000)
                    .flatMap(millis ->
                            holders.isEmpty() ? Optional.of(new Wait(millis)) : Referral.read(holders.get(), millis));
        }
        Optional<String> piece = header.apply(PIECE_HEADER).or(() -> Optional.of(Integer.toString(askedPiece)));
        return status == 200 || status == 206 || status == PieceAddress.REDIRECT_STATUS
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
