package dev.headwater.swarm.scheduler;

import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Spread;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What the origin has lately sent of one title, and to whom. Peers that are in step find the same pieces missing at the
 * same moment, sooner than any of them could hear from the others, so only the origin can keep them from all asking for
 * the same one. Its size goes by the title's pieces, and never by the audience.
 *
 * <p>Sending a piece starts a <em>wave</em>: the time in which the piece should reach everybody who wants it. During
 * the wave the piece goes out again only if one copy cannot spread in time. Afterwards, a peer that still finds it
 * missing is referred to its last recipients, and if that does not help, a new and wider wave starts.
 */
final class Ledger {
    static final int NONE = -1;
    private static final int RECIPIENTS_KEPT = 3;
    /** A wave that follows a failed one may have so many times its copies. */
    private static final int GROWTH = 4;

    private static final long LEAST_WAIT_MILLIS = 200;
    /** How often the whole audience should ask while one piece plays: enough to keep new pieces coming. */
    private static final double ASKS_PER_PIECE = 4;
    /** A holder has few links, and the piece spreads on from those who dial it first. */
    private static final long BETWEEN_NAMINGS_MILLIS = 250;
    /** Most viewers have gone by then, and a referral to one would only cost time. */
    private static final long MEMORY_MILLIS = 600_000;

    private final ScheduledTitle title;
    private final long egressLimit;
    private final long marginMillis;
    private final Map<Integer, Entry> entries = new HashMap<>();
    private long lastSentAt;

    Ledger(ScheduledTitle title, Tuning tuning, long egressLimit) {
        this.title = title;
        this.egressLimit = egressLimit;
        this.marginMillis = tuning.millis(Setting.RESCUE_MARGIN);
    }

    /** The soonest of the client's candidates that the swarm needs a copy of, or {@link #NONE}. */
    int choose(long now, Client client) {
        PieceTimes times = title.times();
        if (needsCopy(now, client, client.asked)) {
            return client.asked;
        }
        int chosen = NONE;
        BitSet candidates = client.state.candidates();
        for (int piece = candidates.nextSetBit(0);
                piece >= 0 && piece < times.pieceCount();
                piece = candidates.nextSetBit(piece + 1)) {
            boolean isSooner = chosen == NONE || times.startMillis(piece) < times.startMillis(chosen);
            chosen = isSooner && needsCopy(now, client, piece) ? piece : chosen;
        }
        return chosen;
    }

    /** For a client for which {@link #choose} has found nothing. */
    OriginAnswer.Referral refer(long now, Client client) {
        Entry entry = entries.get(client.asked);
        List<PeerAddress> holders = List.of();
        if (entry != null && now >= entry.waveEndsAt && now >= entry.namedAt + BETWEEN_NAMINGS_MILLIS) {
            holders = entry.holdersFor(client);
            entry.namedAt = now;
            client.referredFor = client.asked;
        }

        double share = client.audience.size() * title.times().playMillis(client.asked) / ASKS_PER_PIECE;
        long millis = (long) Math.min(share, slackMillis(now, client, client.asked) / 2.0);
        return new OriginAnswer.Referral(
                holders, Math.max(LEAST_WAIT_MILLIS, Math.min(OriginScheduler.WAIT_MILLIS, millis)));
    }

    /** For whatever reason the piece was asked for. */
    void onSending(long now, Client client, int piece) {
        if (!client.state.shares()) {
            return;
        }
        lastSentAt = now;
        Entry entry = entries.computeIfAbsent(piece, key -> new Entry());
        if (now >= entry.waveEndsAt) {
            beginWave(now, client, piece, entry);
        }
        entry.copies++;
        entry.sentAt = now;
        if (client.address.port() != 0) {
            entry.recipients.remove(client.address);
            entry.recipients.addFirst(client.address);
            if (entry.recipients.size() > RECIPIENTS_KEPT) {
                entry.recipients.removeLast();
            }
        }
    }

    boolean isStale(long now) {
        return now - lastSentAt > MEMORY_MILLIS;
    }

    /** A piece with much time spreads at leisure, behind nearer ones. One whose last wave has just failed gets less. */
    private void beginWave(long now, Client client, int piece, Entry entry) {
        // Two doublings are added for the stragglers.
        long spreadMillis = spreadOf(piece).millisToReach(4 * client.audience.size());
        boolean hasFailed = client.doubted.get(piece) && now < entry.waveEndsAt + 2 * spreadMillis;
        entry.leastCopies = hasFailed ? Math.min(client.audience.size(), GROWTH * entry.leastCopies) : 1;
        entry.waveEndsAt = now + Math.max(spreadMillis, hasFailed ? 0 : slackMillis(now, client, piece) / 2);
        entry.waveBeganAt = now;
        entry.copies = 0;
    }

    private boolean needsCopy(long now, Client client, int piece) {
        Entry entry = entries.get(piece);
        if (entry == null || now - entry.sentAt > MEMORY_MILLIS) {
            return true;
        }
        if (now < entry.waveEndsAt) {
            return entry.copies < entry.leastCopies
                    || entry.copies < copiesNeeded(client, piece, slackMillis(entry.waveBeganAt, client, piece));
        }
        return client.doubted.get(piece) || entry.holdersFor(client).isEmpty();
    }

    /** Half of a limited egress is left to new pieces and to viewers in need. */
    private int copiesNeeded(Client client, int piece, long slackMillis) {
        int copies = spreadOf(piece).copiesToReach(client.audience.lackersOf(piece), slackMillis);
        return (int) Math.max(1, Math.min(copies, egressLimit / title.bytesPerSecond(piece) / 2));
    }

    /** From a moment until the client would take the piece from the origin as urgent. */
    private long slackMillis(long from, Client client, int piece) {
        PieceTimes times = title.times();
        long later = (long) times.startMillis(piece) - times.startMillis(client.asked);
        return Math.max(0, client.dueAt + later - marginMillis - from);
    }

    private Spread spreadOf(int piece) {
        return new Spread(title.times().playMillis(piece));
    }

    private static final class Entry {
        /** Those that can be dialled, the latest first. */
        private final Deque<PeerAddress> recipients = new ArrayDeque<>(RECIPIENTS_KEPT + 1);

        private int copies;
        private int leastCopies = 1;
        private long sentAt;
        private long waveBeganAt;
        private long waveEndsAt = Long.MIN_VALUE;
        private long namedAt = Long.MIN_VALUE;

        List<PeerAddress> holdersFor(Client client) {
            return recipients.stream()
                    .filter(holder -> !holder.equals(client.address))
                    .toList();
        }
    }
}
