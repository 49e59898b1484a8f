package dev.headwater.swarm.scheduler.internal.ledger;

import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.scheduler.internal.audience.AudienceKey;
import dev.headwater.swarm.scheduler.internal.audience.Client;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A {@link TitleLedger} for each audience. A ledger outlives the audience's clients, because a peer that needs nothing
 * from the origin is not heard from, and yet still holds its pieces.
 *
 * <p>A ledger is soft state, and is discarded after ten idle minutes.
 */
public final class TitleLedgers implements Ledger {
    private final Tuning tuning;
    private final long egressLimit;
    private final FailedReferrals failedReferrals = new FailedReferrals();
    /** In order of use, with the least recently used ledger first. */
    private final Map<AudienceKey, TitleLedger> byAudience = new LinkedHashMap<>();

    public TitleLedgers(Tuning tuning, long egressLimit) {
        this.tuning = tuning;
        this.egressLimit = egressLimit;
    }

    @Override
    public OriginAnswer answer(long now, Client client) {
        if (!mayBeReferred(client)) {
            return new OriginAnswer.Piece(client.request().piece());
        }
        failedReferrals.onMissingPieceRequest(client);
        TitleLedger ledger = ledgerOf(client);
        int piece = ledger.choose(now, client);
        return piece == TitleLedger.NONE ? ledger.refer(now, client) : new OriginAnswer.Piece(piece);
    }

    @Override
    public boolean hasPieceFor(long now, Client client) {
        return !mayBeReferred(client) || ledgerOf(client).choose(now, client) != TitleLedger.NONE;
    }

    @Override
    public void onSending(long now, Client client, int piece) {
        ledgerOf(client).onSending(now, client, piece);
    }

    @Override
    public void onForgotten(Client client) {
        failedReferrals.forget(client);
    }

    @Override
    public void expire(long now) {
        Iterator<TitleLedger> ledgers = byAudience.values().iterator();
        while (ledgers.hasNext() && ledgers.next().isStale(now)) {
            ledgers.remove();
        }
    }

    /** Only a request with time to spare is referred, so a bad referral costs origin bytes and never a stall. */
    private static boolean mayBeReferred(Client client) {
        return client.request().reason() == Reason.MISSING;
    }

    private TitleLedger ledgerOf(Client client) {
        AudienceKey key = client.audience().key();
        TitleLedger known = byAudience.remove(key);
        TitleLedger ledger = known == null ? new TitleLedger(key.title(), tuning, egressLimit, failedReferrals) : known;
        byAudience.put(key, ledger);
        return ledger;
    }
}
