package dev.headwater.tracker.internal.signalling;

import dev.headwater.backplane.edge.Limit;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.traversal.internal.AgentCodec;
import dev.headwater.swarm.traversal.internal.AgentMessage;
import dev.headwater.swarm.traversal.internal.Description;
import dev.headwater.tracker.internal.core.Client;
import dev.headwater.tracker.internal.core.RequestRefusedException;
import dev.headwater.tracker.internal.core.Tracker;
import dev.headwater.tracker.internal.core.TrackerMetrics;
import dev.headwater.tracker.internal.core.TrackerMetrics.RequestType;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The tracker's side of one agent's WebSocket, which is one peer id in one swarm. It does no I/O itself.
 * {@link #receive} and {@link #close} must be called one at a time.
 */
final class AgentSignalling implements SignallingRouter.Connection {
    private final Shared shared;
    private final Client client;
    private final Consumer<Bytes> out;
    private @Nullable SwarmPeerId joined;

    /**
     * What all agents' connections use. {@code isProof} tests a connection id of the UDP tracker against an address.
     */
    record Shared(
            Tracker tracker,
            SignallingRouter router,
            IceServers iceServers,
            BiPredicate<Long, InetAddress> isProof,
            TrackerMetrics metrics) {}

    /** Sends the welcome. {@code out} may be called from any thread, and must not block. */
    AgentSignalling(Shared shared, Client client, String host, Consumer<Bytes> out) {
        this.shared = shared;
        this.client = client;
        this.out = out;
        reply(new AgentMessage.Welcome(
                Bytes.adopt(client.address().getAddress()),
                shared.iceServers().forAgent(client, host),
                shared.metrics().hasAnswered(RequestType.STUN_BINDING)));
    }

    void receive(Bytes encoded) {
        RequestType type = RequestType.AGENT_ANNOUNCE;
        try {
            shared.tracker().enforceRateLimit(Limit.SIGNALS, client.address());
            AgentMessage message = AgentCodec.decode(encoded);
            if (message instanceof AgentMessage.Join join) {
                announce(join);
            } else if (message instanceof AgentMessage.Signal signal) {
                type = RequestType.AGENT_RELAY;
                relay(signal);
            } else {
                throw new FormatException("an agent may send only an announce, an offer or an answer");
            }
            shared.metrics().answered(type);
        } catch (FormatException | RequestRefusedException failure) {
            close();
            reply(new AgentMessage.Refused(String.valueOf(failure.getMessage())));
            shared.metrics().refused(type);
        }
    }

    /** The router carries text, so a message travels in it with one code point for each byte. */
    @Override
    public void send(String message) {
        // A tab's offer is JSON, and is of no use to an agent.
        if (!message.startsWith("{")) {
            out.accept(Bytes.fromCodePoints(message));
        }
    }

    @Override
    public PeerAddress addressOf(PeerId peer) {
        return PeerAddress.ofAgent(peer);
    }

    void close() {
        if (joined != null) {
            shared.router().release(joined, this);
            joined = null;
        }
    }

    private void announce(AgentMessage.Join join) {
        shared.tracker().enforceRateLimit(Limit.ANNOUNCES, client.address());
        SwarmPeerId id =
                new SwarmPeerId(join.announce().infoHash(), join.announce().peerId());
        if (joined != null && !joined.equals(id)) {
            throw new RequestRefusedException("a connection can have only one swarm and one peer id");
        }
        if (!shared.router().claim(id, this, join.resumeKey())) {
            throw new RequestRefusedException("another connection has this peer id");
        }
        joined = id;
        AnnounceReply reply = shared.tracker().announceAgent(join.announce(), join.nat(), client);
        shared.router().onAnnounced(id, join.resumeKey());
        reply(new AgentMessage.Peers(reply));
    }

    private void relay(AgentMessage.Signal signal) {
        SwarmPeerId from = joined;
        if (from == null) {
            throw new RequestRefusedException("announce before making an offer or an answer");
        }
        // The token may have expired since the announce.
        shared.tracker().requireAccess(from.swarm(), client);
        Description claimed = signal.description();
        Description proved = claimed.with(claimed.candidates().provedBy(ip -> receivesAt(ip, signal.proofs())));
        String message = AgentCodec.encode(new AgentMessage.Signal(from.peer(), proved, List.of()))
                .codePoints();
        shared.router()
                .route(
                        from,
                        new SwarmPeerId(from.swarm(), signal.peer()),
                        message,
                        () -> reply(new AgentMessage.Undelivered(signal.peer())));
    }

    private boolean receivesAt(Bytes ip, List<Long> proofs) {
        try {
            InetAddress address = InetAddress.getByAddress(ip.toArray());
            return address.equals(client.address())
                    || proofs.stream().anyMatch(proof -> shared.isProof().test(proof, address));
        } catch (UnknownHostException e) {
            throw new IllegalStateException("a candidate's address always has 4 or 16 bytes", e);
        }
    }

    private void reply(AgentMessage message) {
        out.accept(AgentCodec.encode(message));
    }
}
