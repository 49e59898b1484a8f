package dev.headwater.swarm.scheduler;

import static java.util.Objects.requireNonNull;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.tracker.Contact;
import dev.headwater.swarm.tracker.Nat;
import dev.headwater.swarm.tracker.PeerAddress;
import org.jspecify.annotations.Nullable;

/**
 * A piece request, as the scheduler sees it. A server makes one with {@link #of}.
 *
 * @param piece an index that the caller has checked against the title
 * @param ip the host part of the peer's {@link #address()}
 * @param nat null unless the peer is an agent that takes part in signalling
 */
public record Ask(
        int piece,
        Reason reason,
        long timeLeftMillis,
        PeerState peer,
        Bytes ip,
        @Nullable Nat nat) {
    public Ask(int piece, Reason reason, long timeLeftMillis, PeerState peer, Bytes ip) {
        this(piece, reason, timeLeftMillis, peer, ip, null);
    }

    /**
     * Converts a request in which the peer describes itself.
     *
     * @param sourceIp where the request came from; a peer is never trusted to name its own IP address
     */
    public static Ask of(PieceRequest request, Bytes sourceIp) {
        PeerState peer = requireNonNull(request.peer(), "an anonymous request is not scheduled");
        Bytes host = request.fromTab() ? PeerAddress.ofTab(peer.id()).ip() : sourceIp;
        return new Ask(
                request.piece(),
                request.reason(),
                request.timeLeftMillis(),
                peer,
                host,
                request.fromTab() ? null : request.nat());
    }

    /** The address that a referral gives to other peers when this one holds a piece. */
    public PeerAddress address() {
        return new PeerAddress(ip, peer.port());
    }

    /** Null for a peer that knows no signalling, and so is known by its {@link #address()} alone. */
    public @Nullable Contact contact() {
        return nat == null ? null : new Contact(peer.id(), address(), nat);
    }
}
