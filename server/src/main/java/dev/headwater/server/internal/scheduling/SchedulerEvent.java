package dev.headwater.server.internal.scheduling;

import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.scheduler.Ask;
import dev.headwater.swarm.tracker.PeerId;

/**
 * An input to the origin's scheduler, in the form in which replicas share it. The bencoded field names are a wire
 * format that replicas of different versions must agree on.
 *
 * <p>A record in the stream {@code scheduler} has a random number as {@code event}. With it goes either a request's
 * target as {@code ask} and its {@code source}, or a {@code peer} with the piece {@code sent} or the event on which it
 * {@code hung up}.
 */
sealed interface SchedulerEvent {
    /** A random number. It identifies the event, and seeds the scheduler's random choices alike on every replica. */
    long id();

    Dictionary.Builder fields();

    /**
     * A peer has asked for a piece.
     *
     * @param request one that describes its peer
     * @param source the host part of the peer's address, as {@link Ask#of} has worked it out
     */
    record Requested(long id, PieceRequest request, Bytes source) implements SchedulerEvent {
        Ask toAsk() {
            return Ask.of(request, source);
        }

        @Override
        public Dictionary.Builder fields() {
            return Dictionary.builder().put("ask", request.target()).put("source", source);
        }
    }

    /** The response with a granted piece has ended, whether or not the peer received all of it. */
    record Sent(long id, PeerId peer, int piece) implements SchedulerEvent {
        @Override
        public Dictionary.Builder fields() {
            return Dictionary.builder().put("peer", peer.bytes()).put("sent", piece);
        }
    }

    /** A peer has closed the connection on which it was waiting for an upload slot. */
    record Disconnected(long id, PeerId peer, long requestId) implements SchedulerEvent {
        @Override
        public Dictionary.Builder fields() {
            return Dictionary.builder().put("peer", peer.bytes()).put("hung up", requestId);
        }
    }

    default Bytes encode() {
        return fields().put("event", id()).build().encode();
    }

    static long idIn(Dictionary fields) {
        return fields.number("event", Long.MIN_VALUE, Long.MAX_VALUE);
    }

    static SchedulerEvent decode(Dictionary fields) {
        long id = idIn(fields);
        if (fields.has("ask")) {
            return new Requested(
                    id, PieceRequest.parse(RequestTarget.parse(fields.text("ask"))), fields.bytes("source"));
        }
        PeerId peer = new PeerId(fields.bytes("peer"));
        return fields.has("sent")
                ? new Sent(id, peer, fields.integer("sent", 0, Integer.MAX_VALUE))
                : new Disconnected(id, peer, fields.number("hung up", Long.MIN_VALUE, Long.MAX_VALUE));
    }
}
