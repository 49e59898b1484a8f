package dev.headwater.swarm.scheduler.internal.ledger;

import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Spread;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.scheduler.internal.audience.Client;
import dev.headwater.swarm.scheduler.internal.audience.TitleRates;
import dev.headwater.swarm.scheduler.internal.queue.WaitQueue;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.tracker.Contact;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Which pieces of one title the origin has sent lately, and to whom. Peers that play in step find the same pieces
 * missing at the same moment, before any of them could hear from the others, so only the origin can keep them from all
 * fetching the same one. The ledger's size depends on the number of pieces, and not on the number of peers.
 *
 * <p>Sending a piece starts a <em>wave</em>: the time in which the piece should reach everybody who wants it. During
 * the wave the piece is sent again only if the copies so far cannot spread in time. Afterwards, a peer that still finds
 * it missing is referred to its last recipients. If that does not help, a new wave starts with more copies.
 *
 * <p>Any peer that asks may be sent a new piece. Feeding only a few of the oldest peers would let their uplinks hold
 * back the whole swarm: with no egress limit, a flash crowd of 500 costs about 6 copies that way, and 1.2 this way.
 *
 * <p>The spreading time assumes that the number of holders doubles in the time that the piece takes to play. For 64
 * viewers and 3 s to spare, a one-second piece is sent to 8. A referral during the wave only tells the peer to wait,
 * and a later one names the last three recipients.
 */
final class TitleLedger {
    static final int NONE = -1;

    private static final int RECIPIENTS_KEPT = 3;
    /** A wave that follows a failed one starts with this many times as many copies. */
    private static final int RETRY_GROWTH = 4;

    private static final long MIN_WAIT_MILLIS = 200;
    /** How often the whole audience should ask while one piece plays. This is enough to keep new pieces coming. */
    private static final double REQUESTS_PER_PIECE = 4;
    /**
     * The holders of a piece are given out no more often than this. They have few free connections, and the piece
     * spreads further from the peers that dial them first.
     */
    private static final long MIN_REFERRAL_INTERVAL_MILLIS = 250;
    /** How long a piece's recipients are remembered. Most have left by then, and a referral would only cost time. */
    private static final long RETENTION_MILLIS = 600_000;

    private final TitleRates title;
    private final long egressLimit;
    private final long rescueMarginMillis;
    private final FailedReferrals failedReferrals;
    private final Map<Integer, SentPiece> sentPieces = new HashMap<>();
    private long lastSentAt;

    TitleLedger(TitleRates title, Tuning tuning, long egressLimit, FailedReferrals failedReferrals) {
        this.title = title;
        this.egressLimit = egressLimit;
        this.rescueMarginMillis = tuning.millis(Setting.RESCUE_MARGIN);
        this.failedReferrals = failedReferrals;
    }

    /**
     * The piece to send: the requested one if the swarm needs a copy of it, or else the earliest such piece among the
     * client's candidates, or else {@link #NONE}.
     */
    int choose(long now, Client client) {
        PieceTimes times = title.times();
        int requested = client.request().piece();
        if (needsCopy(now, client, requested)) {
            return requested;
        }
        int chosen = NONE;
        BitSet candidates = client.state().candidates();
        for (int piece = candidates.nextSetBit(0);
                piece >= 0 && piece < times.pieceCount();
                piece = candidates.nextSetBit(piece + 1)) {
            boolean isEarlier = chosen == NONE || times.startMillis(piece) < times.startMillis(chosen);
            chosen = isEarlier && needsCopy(now, client, piece) ? piece : chosen;
        }
        return chosen;
    }

    /** Makes the referral for a client for which {@link #choose} has found no piece. */
    OriginAnswer.Referral refer(long now, Client client) {
        int piece = client.request().piece();
        SentPiece sent = sentPieces.get(piece);
        List<PeerAddress> holders = List.of();
        if (sent != null && now >= sent.waveEndsAt && now >= sent.lastReferralAt + MIN_REFERRAL_INTERVAL_MILLIS) {
            holders = sent.holdersOtherThan(client);
            sent.lastReferralAt = now;
            failedReferrals.onReferred(client, piece);
        }

        double intervalMillis = client.audience().size() * title.times().playMillis(piece) / REQUESTS_PER_PIECE;
        long waitMillis = (long) Math.min(intervalMillis, slackMillis(now, client, piece) / 2.0);
        return new OriginAnswer.Referral(
                holders, Math.max(MIN_WAIT_MILLIS, Math.min(WaitQueue.MAX_WAIT_MILLIS, waitMillis)));
    }

    /** Records a copy, unless it goes to a peer that uploads nothing and so will not pass it on. */
    void onSending(long now, Client client, int piece) {
        if (!client.state().shares()) {
            return;
        }
        lastSentAt = now;
        SentPiece sent = sentPieces.computeIfAbsent(piece, key -> new SentPiece());
        if (now >= sent.waveEndsAt) {
            beginWave(now, client, piece, sent);
        }
        sent.copiesInWave++;
        sent.lastSentAt = now;
        sent.addRecipient(
                new Recipient(client.request().address(), client.request().contact()));
    }

    boolean isStale(long now) {
        return now - lastSentAt > RETENTION_MILLIS;
    }

    /**
     * Peers trade earlier pieces first, so a piece that is not due for long spreads slowly, and its wave lasts half of
     * the time left. After a failed wave, the piece gets only the time that spreading takes.
     */
    private void beginWave(long now, Client client, int piece, SentPiece sent) {
        int audienceSize = client.audience().size();
        // Four times the audience adds two doublings, which allows for slow peers.
        long spreadMillis = spreadOf(piece).millisToReach(4 * audienceSize);
        boolean isRetry = failedReferrals.hasFailed(client, piece) && now < sent.waveEndsAt + 2 * spreadMillis;
        sent.minCopies = isRetry ? Math.min(audienceSize, RETRY_GROWTH * sent.minCopies) : 1;
        sent.waveEndsAt = now + Math.max(spreadMillis, isRetry ? 0 : slackMillis(now, client, piece) / 2);
        sent.waveBeganAt = now;
        sent.copiesInWave = 0;
    }

    private boolean needsCopy(long now, Client client, int piece) {
        SentPiece sent = sentPieces.get(piece);
        if (sent == null || now - sent.lastSentAt > RETENTION_MILLIS) {
            return true;
        }
        if (now < sent.waveEndsAt) {
            return sent.copiesInWave < sent.minCopies
                    || sent.copiesInWave < copiesNeeded(client, piece, slackMillis(sent.waveBeganAt, client, piece));
        }
        return failedReferrals.hasFailed(client, piece)
                || sent.holdersOtherThan(client).isEmpty();
    }

    /** One piece may take half of the egress limit at most. The rest is left for new pieces and urgent requests. */
    private int copiesNeeded(Client client, int piece, long slackMillis) {
        int copies = spreadOf(piece).copiesToReach(client.audience().peersLacking(piece), slackMillis);
        return (int) Math.max(1, Math.min(copies, egressLimit / title.bytesPerSecond(piece) / 2));
    }

    /** The time from a given moment until the client would ask the origin for the piece as an urgent one. */
    private long slackMillis(long from, Client client, int piece) {
        PieceTimes times = title.times();
        Client.Request request = client.request();
        long afterRequestedMillis = (long) times.startMillis(piece) - times.startMillis(request.piece());
        return Math.max(0, request.deadlineMillis() + afterRequestedMillis - rescueMarginMillis - from);
    }

    private Spread spreadOf(int piece) {
        return new Spread(title.times().playMillis(piece));
    }

    private static final class SentPiece {
        /** The last few recipients that can be dialled, with the latest first. */
        private final Deque<Recipient> recipients = new ArrayDeque<>(RECIPIENTS_KEPT + 1);

        private int copiesInWave;
        private int minCopies = 1;
        private long lastSentAt;
        private long waveBeganAt;
        private long waveEndsAt = Long.MIN_VALUE;
        private long lastReferralAt = Long.MIN_VALUE;

        void addRecipient(Recipient recipient) {
            if (recipient.contact() != null || recipient.address().port() != 0) {
                recipients.removeIf(other -> other.key().equals(recipient.key()));
                recipients.addFirst(recipient);
                if (recipients.size() > RECIPIENTS_KEPT) {
                    recipients.removeLast();
                }
            }
        }

        /** Those that the client can reach, as it would dial them. */
        List<PeerAddress> holdersOtherThan(Client client) {
            Recipient asker =
                    new Recipient(client.request().address(), client.request().contact());
            return recipients.stream()
                    .filter(holder -> !holder.key().equals(asker.key()))
                    .flatMap(holder -> holder.addressFor(asker).stream())
                    .toList();
        }
    }

    private record Recipient(PeerAddress address, @Nullable Contact contact) {
        PeerAddress key() {
            return contact == null ? address : contact.key();
        }

        Optional<PeerAddress> addressFor(Recipient asker) {
            return contact == null ? Optional.of(address) : contact.addressFor(asker.contact);
        }
    }
}
