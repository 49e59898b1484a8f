package dev.headwater.tracker.internal.core;

import dev.headwater.backplane.edge.Limit;
import dev.headwater.backplane.swarms.Swarms;
import dev.headwater.backplane.titles.Access;
import dev.headwater.backplane.titles.AccessPolicy;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.Contact;
import dev.headwater.swarm.tracker.Families;
import dev.headwater.swarm.tracker.Nat;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.Roster;
import dev.headwater.swarm.tracker.SwarmSize;
import dev.headwater.swarm.tracker.Whereabouts;
import java.net.InetAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;

/**
 * Handles announces and scrapes for every protocol. The HTTP, UDP and WebSocket packages only decode a request, call
 * this class, and encode its answer. A request that is not allowed ends in a {@link RequestRefusedException}. Safe for
 * many threads, and no call blocks.
 */
public final class Tracker implements Expirable {
    /** A UDP reply with this many IPv6 peers still fits in one unfragmented datagram. */
    static final int MAX_PEERS_IN_REPLY = 64;

    private static final int MISSED_ANNOUNCES_UNTIL_TIMEOUT = 3;

    private final AccessPolicy access;
    private final TitleDirectory titles;
    private final Swarms swarms;
    private final Duration interval;
    private final SiteLocator sites;
    private final LongSupplier clockMillis;

    Tracker(
            AccessPolicy access,
            TitleDirectory titles,
            Swarms swarms,
            Duration interval,
            SiteLocator sites,
            LongSupplier clockMillis) {
        this.access = access;
        this.titles = titles;
        this.swarms = swarms;
        this.interval = interval;
        this.sites = sites;
        this.clockMillis = clockMillis;
    }

    /** Counts a request against its address's rate limit, and refuses it if that is used up. */
    public void enforceRateLimit(Limit limit, InetAddress source) {
        access.checkRate(limit, source).ifPresent(denied -> {
            throw new RequestRefusedException(denied);
        });
    }

    /** Counts a request against its address's rate limit, and returns whether that allows it. */
    public boolean isWithin(Limit limit, InetAddress source) {
        return access.checkRate(limit, source).isEmpty();
    }

    /** Refuses the request unless the swarm is a published title that this client may have. */
    public void requireAccess(InfoHash swarm, Client client) {
        if (access.check(swarm, client.token()) instanceof Access.Denied denied) {
            throw new RequestRefusedException(denied);
        }
    }

    /**
     * Handles the announce of a TCP peer. It is listed at the address that the request came from, whatever it claims.
     */
    public AnnounceReply announce(Announce announce, Client client, Families families) {
        requireAccess(announce.infoHash(), client);
        return announce(swarms, announce, socketOf(announce, client), client.address(), families);
    }

    /**
     * Handles the announce of a WebSocket peer. It is listed by its peer id, and is offered only other WebSocket peers.
     */
    public AnnounceReply announceTab(Announce announce, Client client) {
        requireAccess(announce.infoHash(), client);
        return announceTab(swarms, announce, client.address());
    }

    /** Handles a WebSocket peer's announce in a separate set of swarms, with no access check. */
    public AnnounceReply announceTab(Swarms registry, Announce announce, InetAddress source) {
        return announce(registry, announce, PeerAddress.ofTab(announce.peerId()), source, Families.BOTH);
    }

    /** Handles the announce of an agent that takes part in signalling. It is listed by its peer id. */
    public AnnounceReply announceAgent(Announce announce, Nat nat, Client client) {
        requireAccess(announce.infoHash(), client);
        Contact agent = new Contact(announce.peerId(), socketOf(announce, client), nat);
        swarms.join(
                announce.infoHash(),
                agent,
                announce.left() == 0,
                announce.event() == Announce.Event.COMPLETED,
                clockMillis.getAsLong());
        return reply(swarms, announce, agent.key(), client.address(), Families.BOTH);
    }

    /** The WebSocket of a tab or an agent has closed. */
    public void onGone(InfoHash swarm, PeerAddress peer) {
        swarms.leave(swarm, peer);
    }

    private static PeerAddress socketOf(Announce announce, Client client) {
        return PeerAddress.ofSocket(Bytes.adopt(client.address().getAddress()), announce.port());
    }

    private AnnounceReply announce(
            Swarms registry, Announce announce, PeerAddress peer, InetAddress source, Families families) {
        InfoHash swarm = announce.infoHash();
        boolean leaving = announce.event() == Announce.Event.STOPPED;
        int tag = Roster.tagOf(announce.peerId());
        if (leaving) {
            registry.leave(swarm, peer, tag);
        } else if (peer.port() != 0) {
            registry.join(
                    swarm,
                    peer,
                    tag,
                    announce.left() == 0,
                    announce.event() == Announce.Event.COMPLETED,
                    clockMillis.getAsLong());
        }
        return reply(registry, announce, peer, source, families);
    }

    private AnnounceReply reply(
            Swarms registry, Announce announce, PeerAddress peer, InetAddress source, Families families) {
        InfoHash swarm = announce.infoHash();
        boolean leaving = announce.event() == Announce.Event.STOPPED;
        int wanted = leaving ? 0 : Math.min(announce.wanted(), MAX_PEERS_IN_REPLY);
        Whereabouts whereabouts = announce.whereabouts();
        List<PeerAddress> near = whereabouts == null || leaving
                ? List.of()
                : registry.place(swarm, peer, sites.keyOf(source), whereabouts, wanted, clockMillis.getAsLong());
        SwarmSize size = registry.sizeFor(swarm, peer);
        return new AnnounceReply(
                (int) interval.toSeconds(),
                size.seeders(),
                size.leechers(),
                registry.sample(swarm, peer, families, wanted),
                near);
    }

    /**
     * Returns a swarm's size. The result is empty both for an unknown swarm and for a private one that the client has
     * no valid token for, so that a scrape does not reveal which private titles exist.
     */
    public Optional<SwarmSize> scrape(InfoHash swarm, Client client) {
        return access.check(swarm, client.token()) instanceof Access.Granted
                ? Optional.of(swarms.sizeOf(swarm))
                : Optional.empty();
    }

    @Override
    public void expire() {
        swarms.expire(expiryCutoffMillis(), this::isPublished);
    }

    /** A peer whose last announce was before this time has timed out. */
    public long expiryCutoffMillis() {
        return clockMillis.getAsLong() - peerTimeout().toMillis();
    }

    /** The number of peers of each title that has any. */
    public Map<TitleId, Integer> peersByTitle() {
        Map<TitleId, Integer> peersByTitle = new HashMap<>();
        swarms.sizes()
                .forEach((swarm, size) ->
                        titles.find(swarm).ifPresent(title -> peersByTitle.put(title.id(), size.peers())));
        return peersByTitle;
    }

    static Duration peerTimeoutFor(Duration interval) {
        return interval.multipliedBy(MISSED_ANNOUNCES_UNTIL_TIMEOUT);
    }

    /** How long a peer may go without announcing before it is dropped. */
    public Duration peerTimeout() {
        return peerTimeoutFor(interval);
    }

    /** The time on the monotonic clock by which announces are dated. */
    public long nowMillis() {
        return clockMillis.getAsLong();
    }

    public boolean isPublished(InfoHash swarm) {
        return titles.find(swarm).isPresent();
    }
}
