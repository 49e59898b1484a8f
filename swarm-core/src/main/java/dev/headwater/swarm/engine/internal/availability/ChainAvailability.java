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
 * Chain piece availability (Uedera and Fujita, IV-B): which pieces exist in the region around this peer.
 *
 * <p>A peer floods a query for {@code ttl} hops and ORs the replies into what it has heard. Its own replies pass that
 * on, so news travels further than any one query. So does stale news: a peer that merely cleared its set would get the
 * same bits back from a neighbour that had them from it. Each reply therefore says how long it may be believed, and
 * whoever takes it in refreshes no later than that. No bit outlives the refresh period unless somebody sees it again.
 */
public final class ChainAvailability {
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
    private final LocalPieces local;
    private final PerNeighbour<QueryState> queryStates;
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
        long behindALink = 1;
        for (int hop = 1; hop < ttl; hop++) {
            behindALink = Math.min(MAX_ROUTES, behindALink * neighbours.capacity());
        }
        this.mostQueriesPerLink = QUERY_ALLOWANCE * behindALink;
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

    /** x */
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
            // The copy that came the shorter way came second. It has its answer, but it can still reach further.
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

    /** x */
    private boolean isWithinAllowance(long now, Neighbour from) {
        QueryState state = queryStates.of(from);
        if (state.received == 0 || now - state.countingSince >= intervalMillis) {
            state.received = 0;
            state.countingSince = now;
        }
        return ++state.received <= mostQueriesPerLink;
    }

    /** In Large_Network mode nothing is heard, so this is the LPA that the paper asks for there. */
    private ChainReply reply(long now, ChainQuery query) {
        BitSet pieces = local.advertised();
        pieces.or(availability.inNeighbourhood());
        pieces.or(heard);
        long lifeMillis = refreshAt == Outbox.NEVER ? refreshMillis : Math.max(0, refreshAt - now);
        return new ChainReply(query.requester(), query.sequence(), self, pieces, (int) lifeMillis);
    }

    /** Returns whether there was anybody to send to. */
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
