package dev.headwater.swarm.scheduler;

import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.scheduler.internal.audience.Audience;
import dev.headwater.swarm.scheduler.internal.audience.Client;
import dev.headwater.swarm.scheduler.internal.seeding.ActiveSeeding;

/** Sizes the rounds of {@link ActiveSeeding} from the {@code replication-factor} setting and the paper's bounds. */
final class SeedingRounds {
    private final Tuning tuning;
    private final long egressLimit;

    SeedingRounds(Tuning tuning, long egressLimit) {
        this.tuning = tuning;
        this.egressLimit = egressLimit;
    }

    ActiveSeeding.RoundSize sizeFor(Client client) {
        FlashCrowdBounds bounds = new FlashCrowdBounds(
                (int) Math.max(1, Math.round(egressLimit / client.request().slotBytesPerSecond())),
                tuning.count(Setting.UPLOAD_SLOTS),
                tuning.count(Setting.SUBSTREAMS));
        return new ActiveSeeding.RoundSize(
                bounds.seederSlots(), bounds.newPiecesPerRound(replicationFactor(bounds, client.audience())));
    }

    private double replicationFactor(FlashCrowdBounds bounds, Audience audience) {
        double factor = tuning.number(Setting.REPLICATION_FACTOR);
        if (factor == Setting.LEAST) {
            return bounds.sufficientFactor(audience.size() - audience.newcomers(), audience.newcomers());
        }
        return factor == Setting.GREATEST ? bounds.greatestFactor() : factor;
    }
}
