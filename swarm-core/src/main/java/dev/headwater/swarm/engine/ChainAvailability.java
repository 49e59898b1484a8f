package dev.headwater.swarm.engine;

import dev.headwater.swarm.message.PeerMessage.ChainQuery;
import dev.headwater.swarm.message.PeerMessage.ChainReply;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.tracker.PeerId;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Chain piece availability (Uedera and Fujita, IV-B): which pieces exist in the region around this peer.
 *
 * <p>A peer floods a query for {@code ttl} hops and ORs the replies into what it has heard. Its own replies pass that
 * on, so news travels further than any one query. So does stale news: a peer that merely cleared its set would get the
 * same bits back from a neighbour that had them from it. Each reply therefore says how long it may be believed, and
 * whoever takes it in refreshes no later than that. No bit outlives the refresh period unless somebody sees it again.
 */
final class ChainAvailability {
    private static final int MAX_ROUTES = 4096;
    /** A link may bring so many times the queries that honest peers behind it could have sent. */
    private static final int QUERY_ALLOWANCE = 4;
    /** How long a query is taken to be under way. */
    private static final long ANSWER_MILLIS = 3_000;

    private final PeerId self;
    private final int ttl;
    private final long intervalMillis;
    private final long refreshMillis;
    private final long mostQueriesPerLink;
    private final BitSet held;
    private final Neighbours neighbours;
    private final Availability availability;
    private final ModeSwitch mode;
    private final Outbox outbox;
    private final BitSet heard = new BitSet();
    /** Too old to pass on, but better than nothing for this peer's own choices until its next query is answered. */
    private final BitSet expired = new BitSet();
    /** For each requester, its latest query and the way back; the longest unused comes first. */
    private final Map<PeerId, Route> routes = new LinkedHashMap<>();

    private int sequence;
    private long queryAt = Long.MIN_VALUE;
    private long refreshAt = Outbox.NEVER;
    private long dropExpiredAt = Outbox.NEVER;
    private long queriesSent;
    private long queriesAnswered;

    ChainAvailability(
            EngineConfig config,
            BitSet held,
            Neighbours neighbours,
            Availability availability,
            ModeSwitch mode,
            Outbox outbox) {
        this.self = config.self();
        this.ttl = config.tuning().count(Setting.CPA_TTL);
        this.intervalMillis = config.tuning().millis(Setting.CPA_INTERVAL);
        this.refreshMillis = config.tuning().millis(Setting.CPA_REFRESH);
        long behindALink = 1;
        for (int hop = 1; hop < ttl; hop++) {
            behindALink = Math.min(MAX_ROUTES, behindALink * neighbours.capacity());
        }
        this.mostQueriesPerLink = QUERY_ALLOWANCE * behindALink;
        this.held = held;
        this.neighbours = neighbours;
        this.availability = availability;
        this.mode = mode;
        this.outbox = outbox;
    }

    void plan(long now, boolean hasUseForAnswers) {
        if (!heard.isEmpty() && (mode.current() == Mode.LARGE_NETWORK || outbox.isDue(refreshAt, now))) {
            expired.clear();
            expired.or(heard);
            heard.clear();
            refreshAt = Outbox.NEVER;
            dropExpiredAt = Math.max(now, queryAt) + ANSWER_MILLIS;
        }
        if (outbox.isDue(dropExpiredAt, now)) {
            expired.clear();
            dropExpiredAt = Outbox.NEVER;
        }
        boolean mayQuery = hasUseForAnswers && ttl > 0 && mode.current() == Mode.SMALL_NETWORK;
        if (mayQuery && outbox.isDue(queryAt, now) && flood(new ChainQuery(self, sequence + 1, ttl), null)) {
            sequence++;
            queryAt = now + intervalMillis;
            outbox.wakeAt(queryAt);
        }
    }

    /** A peer's first query goes out as it joins, when some neighbours have yet to say that they answer queries. */
    void onBeganToAnswer(long now, Neighbour neighbour) {
        if (sequence == 1 && now < queryAt - intervalMillis + ANSWER_MILLIS) {
            outbox.send(neighbour, new ChainQuery(self, sequence, ttl));
            queriesSent++;
        }
    }

    void onQuery(long now, Neighbour from, ChainQuery query) {
        if (!isWithinAllowance(now, from)) {
            return;
        }
        Route known = routes.get(query.requester());
        if (query.requester().equals(self) || (known != null && query.sequence() < known.sequence())) {
            return;
        }
        int hopsLeft = Math.min(query.ttl(), ttl) - 1;
        if (known == null || query.sequence() > known.sequence()) {
            remember(query.requester(), new Route(query.sequence(), from.link, hopsLeft));
            outbox.send(from, reply(now, query));
            queriesAnswered++;
        } else if (hopsLeft > known.hopsLeft()) {
            // The copy that came the shorter way came second. It has its answer, but it can still reach further.
            remember(query.requester(), new Route(known.sequence(), known.link(), hopsLeft));
        } else {
            return;
        }
        if (hopsLeft > 0) {
            flood(new ChainQuery(query.requester(), query.sequence(), hopsLeft), from);
        }
    }

    void onReply(long now, ChainReply reply) {
        if (reply.requester().equals(self)) {
            if (reply.sequence() == sequence
                    && mode.current() == Mode.SMALL_NETWORK
                    && !reply.pieces().isEmpty()) {
                heard.or(reply.pieces());
                refreshAt = Math.min(refreshAt, now + Math.min(refreshMillis, reply.lifeMillis()));
                outbox.wakeAt(refreshAt);
            }
            return;
        }
        Route route = routes.get(reply.requester());
        boolean wasForwarded = route != null && route.sequence() == reply.sequence() && route.hopsLeft() > 0;
        Neighbour back = route != null && wasForwarded ? neighbours.on(route.link()) : null;
        if (back != null) {
            outbox.send(back, reply);
        }
    }

    boolean hasHeardOf(int piece) {
        return heard.get(piece) || expired.get(piece);
    }

    BitSet unheardOf(BitSet pieces) {
        BitSet unheard = (BitSet) pieces.clone();
        unheard.andNot(heard);
        unheard.andNot(expired);
        return unheard;
    }

    long queriesSent() {
        return queriesSent;
    }

    long queriesAnswered() {
        return queriesAnswered;
    }

    /** A query is some bytes, and costs a bitfield and perhaps a flood. Its requester's id is only its own word. */
    private boolean isWithinAllowance(long now, Neighbour from) {
        if (from.queries == 0 || now - from.firstQueryAt >= intervalMillis) {
            from.queries = 0;
            from.firstQueryAt = now;
        }
        return ++from.queries <= mostQueriesPerLink;
    }

    /** In Large_Network mode nothing is heard, so this is the LPA that the paper asks for there. */
    private ChainReply reply(long now, ChainQuery query) {
        BitSet pieces = new BitSet();
        pieces.or(held);
        pieces.or(availability.anywhere());
        pieces.or(heard);
        long lifeMillis = refreshAt == Outbox.NEVER ? refreshMillis : Math.max(0, refreshAt - now);
        return new ChainReply(query.requester(), query.sequence(), self, pieces, (int) lifeMillis);
    }

    /** Returns whether there was anybody to send to. */
    private boolean flood(ChainQuery query, @Nullable Neighbour source) {
        long before = queriesSent;
        for (Neighbour neighbour : neighbours.all()) {
            if (neighbour.answersQueries && !neighbour.equals(source) && !neighbour.id.equals(query.requester())) {
                outbox.send(neighbour, query);
                queriesSent++;
            }
        }
        return queriesSent > before;
    }

    private void remember(PeerId requester, Route route) {
        routes.remove(requester);
        routes.put(requester, route);
        if (routes.size() > MAX_ROUTES) {
            routes.remove(routes.keySet().iterator().next());
        }
    }

    private record Route(int sequence, int link, int hopsLeft) {}
}
