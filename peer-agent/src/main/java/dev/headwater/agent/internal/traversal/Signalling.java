package dev.headwater.agent.internal.traversal;

import static java.util.Objects.requireNonNull;

import dev.headwater.agent.internal.Clock;
import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.agent.origin.OriginClient;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.Nat;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.traversal.internal.AgentMessage;
import dev.headwater.swarm.traversal.internal.Description;
import io.netty.channel.Channel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One title's connection to the tracker, for announces, offers and answers. The agent is listed for as long as it is
 * open. Where no WebSocket can be opened, as behind some proxies, the agent announces by HTTP, is listed by its socket,
 * and tries again at the next announce.
 */
public final class Signalling {
    private static final long WELCOME_MILLIS = 3_000;
    private static final long REPLY_MILLIS = 10_000;

    /** One for the process, whose peer id in a swarm is the same each time that it opens the title. */
    private static final String RESUME_KEY = Nonces.of(16).hex();

    private final Traversal traversal;
    private final OriginClient origin;
    private final String tracker;
    private final Owner owner;
    private final Clock clock;
    private final Runnable stopWatching;
    private @Nullable Listener listener;
    private @Nullable Connection connection;
    private @Nullable Announce latest;
    private boolean isListedByHttp;
    private boolean isClosed;

    /** The session, which hears what happens between its announces. */
    public interface Owner {
        /** The agent has announced again by itself, because it has learnt more of its NAT. */
        void onTrackerReply(AnnounceReply reply);

        /** The connection has closed, so the tracker no longer lists the agent. */
        void onTrackerFailure();
    }

    /** Hears from other agents. */
    interface Listener {
        void onDescription(PeerId peer, Description description);

        void onUndelivered(PeerId peer);
    }

    public Signalling(Traversal traversal, OriginClient origin, String tracker, Owner owner) {
        this.traversal = traversal;
        this.origin = origin;
        this.tracker = tracker;
        this.owner = owner;
        this.clock = Clock.of(traversal.loop);
        this.stopWatching = traversal.watch(this::onNatChanged);
    }

    /** Null unless the tracker lists this agent by its peer id, so that others can reach it by that. */
    public @Nullable Nat listedNat() {
        return isListedByHttp ? null : traversal.nat();
    }

    /** Connects at once, but lets other peers know of this one only when {@code mayDial} has completed. */
    public CompletableFuture<AnnounceReply> announce(Announce announce, CompletableFuture<?> mayDial) {
        latest = announce;
        if (announce.event() == Announce.Event.STOPPED) {
            return isListedByHttp
                    ? origin.announce(tracker, announce)
                    : CompletableFuture.completedFuture(new AnnounceReply(1, 0, 0, List.of()));
        }
        return origin.trackerUrl(tracker, AgentMessage.QUERY)
                .thenCompose(this::connect)
                .thenCombine(mayDial, (open, allowed) -> open)
                .handle((open, failure) ->
                        failure == null && open.channel.isActive() ? join(open, announce) : announceByHttp(announce))
                .thenCompose(reply -> reply);
    }

    public void close() {
        isClosed = true;
        stopWatching.run();
        disconnect();
    }

    void setListener(Listener other) {
        listener = other;
    }

    boolean isJoined() {
        return connection != null && connection.isJoined;
    }

    void send(PeerId peer, Description description) {
        if (connection != null) {
            connection.socket.send(new AgentMessage.Signal(peer, description, traversal.proofs()));
        }
    }

    /** The URL changes with a private title's token, which the tracker checks for as long as the connection lasts. */
    private CompletableFuture<Connection> connect(URI url) {
        if (connection != null && connection.url.equals(url)) {
            return connection.ready;
        }
        return traversal.connections.openForUpgrade(url).thenCompose(channel -> {
            disconnect();
            Connection opened = new Connection(url, channel);
            connection = opened;
            if (isClosed) {
                disconnect();
            }
            return opened.ready;
        });
    }

    private void disconnect() {
        Connection old = connection;
        connection = null;
        if (old != null) {
            old.channel.close();
        }
    }

    private CompletableFuture<AnnounceReply> announceByHttp(Announce announce) {
        if (isClosed) {
            return new CompletableFuture<>();
        }
        return origin.announce(tracker, announce).thenApply(reply -> {
            isListedByHttp = true;
            return reply;
        });
    }

    private CompletableFuture<AnnounceReply> join(Connection on, Announce announce) {
        if (isListedByHttp) {
            isListedByHttp = false;
            origin.announce(tracker, changed(announce, announce.port(), Announce.Event.STOPPED));
        }
        CompletableFuture<AnnounceReply> reply = new CompletableFuture<>();
        on.awaited.add(reply);
        on.isJoined = true;
        on.socket.send(new AgentMessage.Join(
                changed(announce, traversal.listedPort(), announce.event()), traversal.nat(), RESUME_KEY));
        on.closeUnless(reply, REPLY_MILLIS);
        return reply;
    }

    private void onNatChanged() {
        if (connection != null && connection.isJoined && latest != null) {
            join(connection, changed(latest, latest.port(), Announce.Event.PERIODIC))
                    .thenAccept(owner::onTrackerReply);
        }
    }

    private static Announce changed(Announce old, int port, Announce.Event event) {
        return new Announce(
                old.infoHash(),
                old.peerId(),
                port,
                old.uploaded(),
                old.downloaded(),
                old.left(),
                event,
                old.wanted(),
                old.whereabouts());
    }

    /** One WebSocket, and the replies that it owes. */
    private final class Connection {
        final URI url;
        final Channel channel;
        final TrackerSocket socket;
        final CompletableFuture<Connection> ready = new CompletableFuture<>();
        final Deque<CompletableFuture<AnnounceReply>> awaited = new ArrayDeque<>();
        private final CompletableFuture<Void> welcomed = new CompletableFuture<>();
        private Exception cause = new IOException("the tracker has closed the connection");
        boolean isJoined;

        Connection(URI url, Channel channel) {
            this.url = url;
            this.channel = channel;
            this.socket = new TrackerSocket(channel, url, this::onMessage, traversal.metrics);
            closeUnless(welcomed, WELCOME_MILLIS);
            channel.closeFuture().addListener(closed -> traversal.loop.execute(this::onClosed));
        }

        void closeUnless(CompletableFuture<?> done, long millis) {
            Runnable cancel = clock.schedule(millis, channel::close);
            done.whenComplete((result, failure) -> cancel.run());
        }

        private void onMessage(AgentMessage message) {
            if (isClosed) {
                return;
            }
            if (message instanceof AgentMessage.Welcome welcome && welcomed.complete(null)) {
                InetAddress local = ((InetSocketAddress) channel.localAddress()).getAddress();
                traversal.onWelcome(welcome, local).thenRun(() -> ready.complete(this));
            } else if (message instanceof AgentMessage.Peers peers && !awaited.isEmpty()) {
                awaited.remove().complete(peers.reply());
            } else if (message instanceof AgentMessage.Signal signal && isJoined) {
                requireNonNull(listener).onDescription(signal.peer(), signal.description());
            } else if (message instanceof AgentMessage.Undelivered undelivered) {
                requireNonNull(listener).onUndelivered(undelivered.peer());
            } else if (message instanceof AgentMessage.Refused refused) {
                cause = new FormatException("the tracker refused: " + refused.reason());
                channel.close();
            } else {
                traversal.metrics.onDropped(AgentMetrics.Input.SIGNALLING);
            }
        }

        private void onClosed() {
            boolean wasInUse = connection == this;
            connection = wasInUse ? null : connection;
            ready.completeExceptionally(cause);
            if (!isClosed) {
                awaited.forEach(reply -> reply.completeExceptionally(cause));
            }
            if (wasInUse && isJoined && awaited.isEmpty()) {
                owner.onTrackerFailure();
            }
        }
    }
}
