package dev.headwater.tracker.internal.udp;

import dev.headwater.backplane.edge.Limit;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.traversal.internal.Stun;
import dev.headwater.tracker.internal.core.Tracker;
import dev.headwater.tracker.internal.core.TrackerMetrics;
import dev.headwater.tracker.internal.core.TrackerMetrics.RequestType;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * Answers STUN binding requests (RFC 8489) with the address that they came from, and nothing more. A malformed request,
 * or one over its address's rate limit, gets no answer, and counts as refused.
 */
final class StunResponder {
    private final Tracker tracker;
    private final TrackerMetrics metrics;

    StunResponder(Tracker tracker, TrackerMetrics metrics) {
        this.tracker = tracker;
        this.metrics = metrics;
    }

    Optional<ByteBuffer> answer(ByteBuffer datagram, InetSocketAddress source) {
        Optional<Stun.Binding> request =
                tracker.isWithin(Limit.STUN, source.getAddress()) ? requestIn(datagram) : Optional.empty();
        if (request.isEmpty()) {
            metrics.refused(RequestType.STUN_BINDING);
            return Optional.empty();
        }
        metrics.answered(RequestType.STUN_BINDING);
        Bytes ip = Bytes.adopt(source.getAddress().getAddress());
        return Optional.of(
                request.get().answer(PeerAddress.ofSocket(ip, source.getPort())).encode());
    }

    private static Optional<Stun.Binding> requestIn(ByteBuffer datagram) {
        try {
            return Optional.of(Stun.read(datagram)).filter(binding -> binding.mapped() == null);
        } catch (FormatException malformed) {
            return Optional.empty();
        }
    }
}
