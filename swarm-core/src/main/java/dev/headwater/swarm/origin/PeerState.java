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
import java.util.List;

/**
 * What a peer reports of itself with a piece request. The bit set must not be changed afterwards.
 *
 * @param port where other peers can dial it; 0 if they cannot
 * @param shares whether it uploads at all
 * @param holdsHalf whether it has half of the pieces of its tracks, or more
 * @param candidates the pieces that it would also take; empty unless the policy lets the origin choose
 */
public record PeerState(PeerId id, int port, boolean shares, Standing standing, boolean holdsHalf, BitSet candidates) {
    /** Candidates are sent as spans of bits, which cover this many pieces at most, to keep the request's URL short. */
    public static final int CANDIDATE_SPAN = 4096;

    private static final int MAX_SPANS = 8;
    /** A longer gap between candidates starts a new span. Tracks lie far apart, so each gets a span of its own. */
    private static final int MAX_GAP = 256;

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
                candidatesIn(target));
    }

    private static BitSet candidatesIn(RequestTarget target) {
        List<Bytes> starts = target.values("from");
        List<Bytes> spans = target.values("candidates");
        if (starts.size() != spans.size() || starts.size() > MAX_SPANS) {
            throw new FormatException("'from' and 'candidates' must come in pairs, " + MAX_SPANS + " at most");
        }
        BitSet candidates = new BitSet();
        int covered = 0;
        for (int span = 0; span < spans.size(); span++) {
            String start = starts.get(span).text();
            int first = start.matches("\\d{1,9}") ? Integer.parseInt(start) : Integer.MAX_VALUE;
            Bytes bits = Bytes.fromHex(spans.get(span).text());
            covered += bits.length() * Byte.SIZE;
            if (first >= PieceLayout.MAX_PIECES || covered > CANDIDATE_SPAN) {
                throw new FormatException(
                        "the candidates must start at a piece, and span " + CANDIDATE_SPAN + " at most");
            }
            Bitfields.unpack(bits, bits.length() * Byte.SIZE).stream()
                    .forEach(offset -> candidates.set(first + offset));
        }
        return candidates;
    }

    String toQuery() {
        StringBuilder query = new StringBuilder("peer=" + PercentEncoding.encode(id.bytes()) + "&port=" + port
                + "&shares=" + (shares ? 1 : 0) + "&standing=" + standing.label() + "&half=" + (holdsHalf ? 1 : 0));
        int room = CANDIDATE_SPAN;
        int first = candidates.nextSetBit(0);
        for (int span = 0; span < MAX_SPANS && first >= 0 && room > 0; span++) {
            int end = Math.min(first + room, endOfSpan(first));
            Bytes bits = Bitfields.pack(candidates.get(first, end), end - first);
            query.append("&from=").append(first).append("&candidates=").append(bits.hex());
            room -= bits.length() * Byte.SIZE;
            first = candidates.nextSetBit(end);
        }
        return query.toString();
    }

    private int endOfSpan(int first) {
        int end = first;
        for (int next = first; next >= 0 && next - end <= MAX_GAP; next = candidates.nextSetBit(end)) {
            end = candidates.nextClearBit(next);
        }
        return end;
    }
}
