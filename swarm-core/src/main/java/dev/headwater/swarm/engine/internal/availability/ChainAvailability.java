package dev.headwater.swarm.engine.internal.availability;

import dev.headwater.swarm.engine.EngineConfig;
import dev.headwater.swarm.engine.Mode;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.engine.internal.peers.PerNeighbour;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.ChainQuery;
import dev.headwater.swarm.message.PeerMessage.ChainReply;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.tracker.PeerId;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Chain piece availability, or CPA (Uedera and Fujita, IV-B): which pieces exist in the region of the swarm around this
 * peer.
 *
 * <p>A peer floods a query for {@code ttl} hops, and adds the pieces in the replies to the set that it has heard of.
 * Its own replies include that set, so knowledge travels further than any one query. Stale knowledge does too: a peer
 * that merely cleared its set would get the same pieces back from a neighbour that had learned them from it. Each reply
 * therefore carries a lifetime, and the receiver clears its set no later than that. So no piece stays in the set for
 * longer than the refresh period unless some peer sees it again.
 */
public final class ChainAvailability {
    private static final int MAX_ROUTES = 4096;
    /** A neighbour may send this many times the queries that honest peers behind it could have sent. */
    private static final int QUERY_ALLOWANCE = 4;
    /** How long the replies to a query are expected to take. */
    private static final long ANSWER_MILLIS = 3_000;

    private final PeerId self;
    private final int ttl;
    private final long intervalMillis;
    private final long refreshMillis;
    private final long maxQueriesPerLink;
    private final LocalPieces local;
    private final PerNeighbour<QueryState> queryStates;
    private final Neighbours neighbours;
    private final Availability availability;
    private final ModeSwitch mode;
    private final Outbox outbox;
    private final BitSet heard = new BitSet();
    /**
     * The pieces heard of before the last refresh. They are too old to pass on, but they guide this peer's own choices
     * until its next query is answered.
     */
    private final BitSet expired = new BitSet();
    /** For each requester, its latest query and the link that replies go back on. The least recent comes first. */
    private final Map<PeerId, Route> routes = new LinkedHashMap<>();

    private int sequence;
    private long queryAt = Long.MIN_VALUE;
    private long refreshAt = Outbox.NEVER;
    private long dropExpiredAt = Outbox.NEVER;
    private long queriesSent;
    private long queriesAnswered;

    public ChainAvailability(
            EngineConfig config,
            LocalPieces local,
            Neighbours neighbours,
            Availability availability,
            ModeSwitch mode,
            Outbox outbox) {
        this.self = config.self();
        this.ttl = config.tuning().count(Setting.CPA_TTL);
        this.intervalMillis = config.tuning().millis(Setting.CPA_INTERVAL);
        this.refreshMillis = config.tuning().millis(Setting.CPA_REFRESH);
        long peersBehindALink = 1;
        for (int hop = 1; hop < ttl; hop++) {
            peersBehindALink = Math.min(MAX_ROUTES, peersBehindALink * neighbours.capacity());
        }
        this.maxQueriesPerLink = QUERY_ALLOWANCE * peersBehindALink;
        this.local = local;
        this.queryStates = neighbours.attach(QueryState::new);
        this.neighbours = neighbours;
        this.availability = availability;
        this.mode = mode;
        this.outbox = outbox;
    }

    public void plan(long now, boolean hasUseForAnswers) {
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

    /**
     * A peer sends its first query as it joins, before some neighbours have said that they answer queries. A neighbour
     * that says so shortly afterwards is sent that query too.
     */
    public void onHello(long now, Neighbour from, PeerMessage.Hello hello) {
        QueryState state = queryStates.of(from);
        boolean beginsToAnswer = hello.answersQueries() && !state.answersQueries;
        state.answersQueries = hello.answersQueries();
        if (beginsToAnswer && sequence == 1 && now < queryAt - intervalMillis + ANSWER_MILLIS) {
            outbox.send(from.link(), new ChainQuery(self, sequence, ttl));
            queriesSent++;
        }
    }

    public void onQuery(long now, Neighbour from, ChainQuery query) {
        if (!isWithinAllowance(now, from)) {
            return;
        }
        Route known = routes.get(query.requester());
        if (query.requester().equals(self) || (known != null && query.sequence() < known.sequence())) {
            return;
        }
        int hopsLeft = Math.min(query.ttl(), ttl) - 1;
        if (known == null || query.sequence() > known.sequence()) {
            remember(query.requester(), new Route(query.sequence(), from.link(), hopsLeft));
            outbox.send(from.link(), reply(now, query));
            queriesAnswered++;
        } else if (hopsLeft > known.hopsLeft()) {
            // A copy of the query that took a shorter path arrived second. It has been answered, but it has more hops
            // left, so it is forwarded.
            remember(query.requester(), new Route(known.sequence(), known.link(), hopsLeft));
        } else {
            return;
        }
        if (hopsLeft > 0) {
            flood(new ChainQuery(query.requester(), query.sequence(), hopsLeft), from);
        }
    }

    public void onReply(long now, ChainReply reply) {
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
            outbox.send(back.link(), reply);
        }
    }

    public boolean hasHeardOf(int piece) {
        return heard.get(piece) || expired.get(piece);
    }

    public BitSet unheardOf(BitSet pieces) {
        BitSet unheard = (BitSet) pieces.clone();
        unheard.andNot(heard);
        unheard.andNot(expired);
        return unheard;
    }

    public long queriesSent() {
        return queriesSent;
    }

    public long queriesAnswered() {
        return queriesAnswered;
    }

    /**
     * Limits the queries from one neighbour. A query of a few bytes costs a bitfield and perhaps a flood, and the
     * requester's id in it cannot be verified, so the limit is for each connection.
     */
    private boolean isWithinAllowance(long now, Neighbour from) {
        QueryState state = queryStates.of(from);
        if (state.received == 0 || now - state.countingSince >= intervalMillis) {
            state.received = 0;
            state.countingSince = now;
        }
        return ++state.received <= maxQueriesPerLink;
    }

    /** In Large_Network mode nothing is heard, so the reply is the local availability, as the paper requires. */
    private ChainReply reply(long now, ChainQuery query) {
        BitSet pieces = local.advertised();
        pieces.or(availability.inNeighbourhood());
        pieces.or(heard);
        long lifeMillis = refreshAt == Outbox.NEVER ? refreshMillis : Math.max(0, refreshAt - now);
        return new ChainReply(query.requester(), query.sequence(), self, pieces, (int) lifeMillis);
    }

    /** Sends a query to every neighbour that should get it, and returns whether there was any. */
    private boolean flood(ChainQuery query, @Nullable Neighbour source) {
        long before = queriesSent;
        for (Neighbour neighbour : neighbours.all()) {
            if (queryStates.of(neighbour).answersQueries
                    && !neighbour.equals(source)
                    && !neighbour.id().equals(query.requester())) {
                outbox.send(neighbour.link(), query);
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

    /** Whether one neighbour answers queries, and how many it has sent in the current interval. */
    private static final class QueryState {
        private boolean answersQueries;
        private long received;
        private long countingSince;
    }

    private record Route(int sequence, int link, int hopsLeft) {}
}
