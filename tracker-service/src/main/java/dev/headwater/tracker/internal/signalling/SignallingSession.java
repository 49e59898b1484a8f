package dev.headwater.tracker.internal.signalling;

import dev.headwater.backplane.edge.Limit;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.SwarmSize;
import dev.headwater.tracker.IceServer;
import dev.headwater.tracker.internal.core.Client;
import dev.headwater.tracker.internal.core.RequestRefusedException;
import dev.headwater.tracker.internal.core.Tracker;
import dev.headwater.tracker.internal.core.TrackerMetrics;
import dev.headwater.tracker.internal.core.TrackerMetrics.RequestType;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;

/**
 * The tracker's side of one browser's WebSocket. It takes each message as text and answers it, and does no I/O itself.
 * {@link #receive} and {@link #close} must be called one at a time.
 */
final class SignallingSession implements SignallingRouter.Connection {
    /** One connection may need several swarms, because p2p-media-loader joins one for each rendition that it plays. */
    static final int MAX_SWARMS_PER_CONNECTION = 32;

    private final Tracker tracker;
    private final ForeignSwarms foreign;
    private final SignallingRouter router;
    private final Function<PeerId, List<IceServer>> iceServers;
    private final TrackerMetrics metrics;
    private final Client client;
    private final Consumer<String> out;
    private final Set<SwarmPeerId> joined = new HashSet<>();

    /** Starts the session of a new connection. {@code out} may be called from any thread, and must not block. */
    @FunctionalInterface
    interface Factory {
        SignallingSession open(Client client, String host, Consumer<String> out);
    }

    SignallingSession(
            Tracker tracker,
            ForeignSwarms foreign,
            SignallingRouter router,
            Function<PeerId, List<IceServer>> iceServers,
            TrackerMetrics metrics,
            Client client,
            Consumer<String> out) {
        this.tracker = tracker;
        this.foreign = foreign;
        this.router = router;
        this.iceServers = iceServers;
        this.metrics = metrics;
        this.client = client;
        this.out = out;
    }

    void receive(String text) {
        JsonNode json = null;
        RequestType type = RequestType.WEBSOCKET_ANNOUNCE;
        try {
            tracker.enforceRateLimit(Limit.SIGNALS, client.address());
            json = MessageDecoder.parse(text);
            SignallingMessage message = MessageDecoder.read(json);
            if (message instanceof SignallingMessage.Join join) {
                announce(join);
            } else if (message instanceof SignallingMessage.Relay relay) {
                type = RequestType.WEBSOCKET_RELAY;
                relay(relay);
            } else if (message instanceof SignallingMessage.Scrape scrape) {
                type = RequestType.WEBSOCKET_SCRAPE;
                scrape(scrape);
            }
            metrics.answered(type);
        } catch (FormatException | RequestRefusedException failure) {
            send(MessageEncoder.failure(json, String.valueOf(failure.getMessage())));
            metrics.refused(type);
        }
    }

    @Override
    public void send(String message) {
        // An agent's offer is bencoded, and would make a tab take the tracker for broken.
        if (message.startsWith("{")) {
            out.accept(message);
        }
    }

    /** Leaves every swarm at once, so that a closed tab is not offered to others until it times out. */
    void close() {
        List.copyOf(joined).forEach(this::leave);
    }

    private void announce(SignallingMessage.Join join) {
        tracker.enforceRateLimit(Limit.ANNOUNCES, client.address());
        Announce announce = join.announce();
        InfoHash swarm = announce.infoHash();
        SwarmPeerId id = new SwarmPeerId(swarm, announce.peerId());
        claim(id, join.resumeKey());
        AnnounceReply reply;
        try {
            // Headwater's own tabs ask for peer ids. One whose title was deleted must be refused, and not start a
            // foreign swarm.
            boolean isForeign = foreign.isEnabled() && !join.wantsPeerIds() && !tracker.isPublished(swarm);
            reply = isForeign ? foreign.announce(announce, client.address()) : tracker.announceTab(announce, client);
        } catch (FormatException | RequestRefusedException failure) {
            leave(id);
            throw failure;
        }
        if (announce.event() == Announce.Event.STOPPED) {
            leave(id);
        } else {
            router.onAnnounced(id, join.resumeKey());
        }
        send(
                join.wantsPeerIds()
                        ? MessageEncoder.replyWithPeerIds(swarm, reply, iceServers.apply(announce.peerId()))
                        : MessageEncoder.reply(swarm, reply));
        for (int i = 0; i < Math.min(join.offers().size(), reply.peers().size()); i++) {
            route(id, reply.peers().get(i).tabId(), join.offers().get(i), () -> {});
        }
    }

    private void claim(SwarmPeerId id, String resumeKey) {
        if (!joined.contains(id) && joined.size() >= MAX_SWARMS_PER_CONNECTION) {
            throw new RequestRefusedException(
                    "a connection can be in " + MAX_SWARMS_PER_CONNECTION + " swarms at most");
        }
        if (!router.claim(id, this, resumeKey)) {
            throw new RequestRefusedException("another connection has this peer id");
        }
        joined.add(id);
    }

    private void leave(SwarmPeerId id) {
        joined.remove(id);
        router.release(id, this);
    }

    private void relay(SignallingMessage.Relay relay) {
        SwarmPeerId from = new SwarmPeerId(relay.swarm(), relay.from());
        if (!joined.contains(from)) {
            throw new RequestRefusedException("announce before making an offer or an answer");
        }
        // The token may have expired since the announce.
        if (tracker.isPublished(relay.swarm())) {
            tracker.requireAccess(relay.swarm(), client);
        }
        route(from, relay.to(), relay.description(), () -> {
            if (relay.description().type() == SignallingMessage.SdpType.OFFER) {
                send(MessageEncoder.undelivered(
                        relay.swarm(), relay.description().offerId()));
            }
        });
    }

    private void route(
            SwarmPeerId from, PeerId to, SignallingMessage.SessionDescription description, Runnable ifUndelivered) {
        String message = MessageEncoder.relayed(from.swarm(), from.peer(), description);
        router.route(from, new SwarmPeerId(from.swarm(), to), message, ifUndelivered);
    }

    private void scrape(SignallingMessage.Scrape scrape) {
        Map<InfoHash, SwarmSize> sizes = new LinkedHashMap<>();
        for (InfoHash swarm : scrape.swarms()) {
            tracker.scrape(swarm, client).or(() -> foreign.scrape(swarm)).ifPresent(size -> sizes.put(swarm, size));
        }
        send(MessageEncoder.scrape(sizes));
    }
}
