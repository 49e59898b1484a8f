package dev.headwater.tracker;

import dev.headwater.backplane.edge.Limit;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.SwarmSize;
import dev.headwater.tracker.TrackerMetrics.Kind;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import tools.jackson.databind.JsonNode;

/** The signalling's rules: which connection each peer is on, and what is passed from one to another. */
final class Switchboard implements Trunk.Local {
    /** p2p-media-loader joins one for each rendition that it plays. */
    static final int MAX_SWARMS_ON_A_LINE = 32;

    private final Tracker tracker;
    private final ForeignSwarms foreign;
    private final Trunk trunk;
    private final List<IceServer> iceServers;
    private final TrackerMetrics metrics;
    private final Map<Member, Owner> owners = new ConcurrentHashMap<>();

    Switchboard(Tracker tracker, ForeignSwarms foreign, List<IceServer> iceServers, TrackerMetrics metrics) {
        this(tracker, foreign, Trunk.NONE, iceServers, metrics);
    }

    Switchboard(
            Tracker tracker, ForeignSwarms foreign, Trunk trunk, List<IceServer> iceServers, TrackerMetrics metrics) {
        this.trunk = trunk;
        this.tracker = tracker;
        this.foreign = foreign;
        this.iceServers = iceServers;
        this.metrics = metrics;
        trunk.attach(this);
    }

    /** {@code out} is called from any thread, and must not block. */
    Line connect(Caller caller, Consumer<String> out) {
        return new Line(caller, out);
    }

    @Override
    public boolean deliver(Member to, String message) {
        Owner owner = owners.get(to);
        if (owner != null) {
            owner.line().out.accept(message);
        }
        return owner != null;
    }

    /** The connection that it has left behind no longer speaks for it, and so cannot strike it out by closing. */
    @Override
    public void onMoved(Member member, Predicate<String> isItsKey) {
        owners.computeIfPresent(member, (same, owner) -> {
            if (!isItsKey.test(owner.key())) {
                return owner;
            }
            foreign.release(member.swarm(), member.peer());
            return null;
        });
    }

    /** Drops what other trackers have told of peers that have since fallen silent. */
    void expire() {
        trunk.expire();
        foreign.expire();
    }

    private record Owner(Line line, String key) {
        boolean yieldsTo(Owner other) {
            return line.equals(other.line) || (!key.isEmpty() && key.equals(other.key));
        }
    }

    /** One connection. Its calls come one at a time. */
    final class Line {
        private final Caller caller;
        private final Consumer<String> out;
        private final Set<Member> members = new HashSet<>();

        private Line(Caller caller, Consumer<String> out) {
            this.caller = caller;
            this.out = out;
        }

        void receive(String text) {
            JsonNode message = null;
            Kind kind = Kind.WEBSOCKET_ANNOUNCE;
            try {
                tracker.charge(Limit.SIGNALS, caller.address());
                message = SignalReader.parse(text);
                Signal signal = SignalReader.read(message);
                if (signal instanceof Signal.Join join) {
                    announce(join);
                } else if (signal instanceof Signal.Relay relay) {
                    kind = Kind.WEBSOCKET_RELAY;
                    relay(relay);
                } else if (signal instanceof Signal.Scrape scrape) {
                    kind = Kind.WEBSOCKET_SCRAPE;
                    scrape(scrape);
                }
                metrics.answered(kind);
            } catch (FormatException refusal) {
                out.accept(SignalWriter.refusal(message, String.valueOf(refusal.getMessage())));
                metrics.refused(kind);
            }
        }

        /** A tab that has closed is offered to nobody from this moment. */
        void close() {
            List.copyOf(members).forEach(this::leave);
        }

        private void announce(Signal.Join join) {
            tracker.charge(Limit.ANNOUNCES, caller.address());
            Announce announce = join.announce();
            InfoHash swarm = announce.infoHash();
            Member member = new Member(swarm, announce.peerId());
            enter(member, new Owner(this, join.key()));
            AnnounceReply reply;
            try {
                boolean isForeign = foreign.areServed() && !join.wantsNames() && !tracker.isPublished(swarm);
                reply = isForeign
                        ? foreign.announce(announce, caller.address())
                        : tracker.announceTab(announce, caller);
            } catch (FormatException refusal) {
                leave(member);
                throw refusal;
            }
            if (announce.event() == Announce.Event.STOPPED) {
                leave(member);
            } else {
                trunk.onEntered(member, join.key());
            }
            out.accept(
                    join.wantsNames()
                            ? SignalWriter.replyWithNames(swarm, reply, iceServers)
                            : SignalWriter.reply(swarm, reply));
            for (int i = 0; i < Math.min(join.offers().size(), reply.peers().size()); i++) {
                pass(
                        member,
                        new PeerId(reply.peers().get(i).ip()),
                        join.offers().get(i),
                        () -> {});
            }
        }

        /** Peers learn each other's ids, so an id belongs to the first connection that uses it. */
        private void enter(Member member, Owner claimant) {
            if (!members.contains(member) && members.size() >= MAX_SWARMS_ON_A_LINE) {
                throw new FormatException("a connection can be in " + MAX_SWARMS_ON_A_LINE + " swarms at most");
            }
            if ((!owners.containsKey(member) && trunk.isTaken(member, claimant.key()))
                    || !claimant.equals(
                            owners.merge(member, claimant, (owner, next) -> owner.yieldsTo(next) ? next : owner))) {
                throw new FormatException("another connection has this peer id");
            }
            members.add(member);
        }

        /** Inside compute, so that it cannot strike out a peer that another connection is just taking over. */
        private void leave(Member member) {
            members.remove(member);
            owners.computeIfPresent(member, (key, owner) -> {
                if (!equals(owner.line())) {
                    return owner;
                }
                tracker.onTabGone(member.swarm(), member.peer());
                foreign.leave(member.swarm(), member.peer());
                trunk.onLeft(member);
                return null;
            });
        }

        private void relay(Signal.Relay relay) {
            Member from = new Member(relay.swarm(), relay.from());
            if (!members.contains(from)) {
                throw new FormatException("announce before making an offer or an answer");
            }
            if (tracker.isPublished(relay.swarm())) {
                tracker.requireAccess(relay.swarm(), caller);
            }
            pass(from, relay.to(), relay.description(), () -> {
                if (relay.description().kind() == Signal.Kind.OFFER) {
                    out.accept(SignalWriter.undelivered(
                            relay.swarm(), relay.description().offerId()));
                }
            });
        }

        private void pass(Member from, PeerId peer, Signal.Description description, Runnable ifUndelivered) {
            Member to = new Member(from.swarm(), peer);
            String message = SignalWriter.relayed(from.swarm(), from.peer(), description);
            if (!deliver(to, message)) {
                trunk.pass(from, to, message, ifUndelivered);
            }
        }

        private void scrape(Signal.Scrape scrape) {
            Map<InfoHash, SwarmSize> sizes = new LinkedHashMap<>();
            for (InfoHash swarm : scrape.swarms()) {
                tracker.scrape(swarm, caller).or(() -> foreign.scrape(swarm)).ifPresent(size -> sizes.put(swarm, size));
            }
            out.accept(SignalWriter.scrape(sizes));
        }
    }
}
