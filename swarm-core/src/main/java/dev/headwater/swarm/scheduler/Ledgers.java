package dev.headwater.swarm.scheduler;

import dev.headwater.swarm.policy.Tuning;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Each title's {@link Ledger}. One outlives the title's clients, because a peer that needs nothing is not heard from.
 */
final class Ledgers {
    private final Tuning tuning;
    private final long egressLimit;
    /** The longest unused first. */
    private final Map<ScheduledTitle, Ledger> byTitle = new LinkedHashMap<>();

    Ledgers(Tuning tuning, long egressLimit) {
        this.tuning = tuning;
        this.egressLimit = egressLimit;
    }

    Ledger of(Client client) {
        ScheduledTitle title = client.audience.title();
        Ledger known = byTitle.remove(title);
        Ledger ledger = known == null ? new Ledger(title, tuning, egressLimit) : known;
        byTitle.put(title, ledger);
        return ledger;
    }

    void forgetStale(long now) {
        Iterator<Ledger> ledgers = byTitle.values().iterator();
        while (ledgers.hasNext() && ledgers.next().isStale(now)) {
            ledgers.remove();
        }
    }
}
