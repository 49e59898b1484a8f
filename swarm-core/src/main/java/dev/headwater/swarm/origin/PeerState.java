package dev.headwater.swarm.origin;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.PercentEncoding;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.wire.Bitfields;
import java.util.BitSet;

/**
 * What a peer says of itself when it asks the origin. Nobody changes the bit set afterwards.
 *
 * @param port where other peers can dial it; 0 if they cannot
 * @param shares whether it uploads at all
 * @param holdsHalf whether it has half of the pieces of its tracks, or more
 * @param candidates the pieces that it would also take; empty unless the policy lets the origin choose
 */
public record PeerState(PeerId id, int port, boolean shares, Standing standing, boolean holdsHalf, BitSet candidates) {
    /** Candidates further than this past the first are left out of a request, to keep its line short. */
    public static final int CANDIDATE_SPAN = 4096;

    public PeerState {
        if (port < 0 || port > PeerAddress.MAX_PORT) {
            throw new FormatException("the port must be from 0 to " + PeerAddress.MAX_PORT);
        }
    }

    static PeerState parse(RequestTarget target) {
        return new PeerState(
                new PeerId(target.required("peer")),
                (int) Math.max(-1, Math.min(target.number("port").orElse(0), Integer.MAX_VALUE)),
                target.number("shares").orElse(0) != 0,
                Standing.named(target.required("standing").text()),
                target.requiredNumber("half") != 0,
                target.value("from").isPresent() ? candidatesIn(target) : new BitSet());
    }

    private static BitSet candidatesIn(RequestTarget target) {
        long first = target.requiredNumber("from");
        Bytes bits = Bytes.fromHex(target.required("candidates").text());
        if (first < 0 || first >= PieceLayout.MAX_PIECES || bits.length() * Byte.SIZE > CANDIDATE_SPAN) {
            throw new FormatException("the candidates must start at a piece, and span " + CANDIDATE_SPAN + " at most");
        }
        BitSet candidates = new BitSet();
        Bitfields.unpack(bits, bits.length() * Byte.SIZE).stream()
                .forEach(offset -> candidates.set((int) first + offset));
        return candidates;
    }

    String toQuery() {
        String query = "peer=" + PercentEncoding.encode(id.bytes()) + "&port=" + port + "&shares=" + (shares ? 1 : 0)
                + "&standing=" + standing.label() + "&half=" + (holdsHalf ? 1 : 0);
        if (candidates.isEmpty()) {
            return query;
        }
        int first = candidates.nextSetBit(0);
        BitSet span = candidates.get(first, first + CANDIDATE_SPAN);
        return query + "&from=" + first + "&candidates="
                + Bitfields.pack(span, span.length()).hex();
    }
}
