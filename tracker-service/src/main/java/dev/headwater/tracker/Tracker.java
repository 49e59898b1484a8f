package dev.headwater.tracker;

import dev.headwater.backplane.edge.Edge;
import dev.headwater.backplane.edge.Limit;
import dev.headwater.backplane.swarms.Swarms;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.Families;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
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

/** The tracker's rules, whatever the protocol. */
final class Tracker {
    /** An IPv6 reply with this many still fits in one unfragmented datagram. */
    static final int MAX_PEERS_IN_REPLY = 64;

    private static final int SILENT_INTERVALS = 3;

    private final TitleDirectory titles;
    private final Swarms swarms;
    private final Edge edge;
    private final Duration interval;
    private final List<Site> sites;
    private final LongSupplier clockMillis;

    Tracker(
            TitleDirectory titles,
            Swarms swarms,
            Edge edge,
            Duration interval,
            List<Site> sites,
            LongSupplier clockMillis) {
        this.sites = sites;
        this.edge = edge;
        this.titles = titles;
        this.swarms = swarms;
        this.interval = interval;
        this.clockMillis = clockMillis;
    }

    /** Every request is paid for first. A refusal, here and below, is a {@link FormatException}. */
    void charge(Limit limit, InetAddress source) {
        if (!edge.allows(limit, source)) {
            throw new FormatException("too many requests from this address");
        }
    }

    AnnounceReply announce(Announce announce, Caller caller, Families families) {
        requireAccess(announce.infoHash(), caller);
        PeerAddress peer = new PeerAddress(Bytes.adopt(caller.address().getAddress()), announce.port());
        return announce(swarms, announce, peer, caller.address(), families);
    }

    /** The same for a peer on a WebSocket, which is named by its id and hears only of others like it. */
    AnnounceReply announceTab(Announce announce, Caller caller) {
        requireAccess(announce.infoHash(), caller);
        return announceTab(swarms, announce, caller.address());
    }

    /** In swarms that need not be titles. */
    AnnounceReply announceTab(Swarms registry, Announce announce, InetAddress source) {
        return announce(registry, announce, PeerAddress.ofTab(announce.peerId()), source, Families.BOTH);
    }

    void onTabGone(InfoHash swarm, PeerId peer) {
        swarms.leave(swarm, PeerAddress.ofTab(peer));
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
        int wanted = leaving ? 0 : Math.min(announce.wanted(), MAX_PEERS_IN_REPLY);
        Whereabouts whereabouts = announce.whereabouts();
        List<PeerAddress> near = whereabouts == null || leaving
                ? List.of()
                : registry.place(
                        swarm,
                        peer,
                        Site.keyOf(Bytes.adopt(source.getAddress()), sites),
                        whereabouts,
                        wanted,
                        clockMillis.getAsLong());
        SwarmSize size = registry.sizeFor(swarm, peer);
        return new AnnounceReply(
                (int) interval.toSeconds(),
                size.seeders(),
                size.leechers(),
                registry.sample(swarm, peer, families, wanted),
                near);
    }

    /** Empty for a swarm that is not there, or not for this caller to know of. */
    Optional<SwarmSize> scrape(InfoHash swarm, Caller caller) {
        try {
            requireAccess(swarm, caller);
            return Optional.of(swarms.sizeOf(swarm));
        } catch (FormatException refusal) {
            return Optional.empty();
        }
    }

    void expire() {
        swarms.expire(silentSince(), this::isPublished);
    }

    /** A peer that was last heard from before this has gone. */
    long silentSince() {
        return clockMillis.getAsLong() - longestSilence(interval).toMillis();
    }

    /** How many peers each title has, for those that have any. */
    Map<TitleId, Integer> audiences() {
        Map<TitleId, Integer> audiences = new HashMap<>();
        swarms.sizes()
                .forEach((swarm, size) ->
                        titles.find(swarm).ifPresent(title -> audiences.put(title.id(), size.peers())));
        return audiences;
    }

    static Duration longestSilence(Duration interval) {
        return interval.multipliedBy(SILENT_INTERVALS);
    }

    void requireAccess(InfoHash swarm, Caller caller) {
        titles.requireAccess(
                titles.find(swarm).orElseThrow(() -> new FormatException("no published title has this info hash")),
                caller.token());
    }

    boolean isPublished(InfoHash swarm) {
        return titles.find(swarm).isPresent();
    }
}
