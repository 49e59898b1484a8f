package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.policy.Setting;
import java.util.List;
import java.util.function.IntToLongFunction;

/**
 * Requests a piece from the origin when its time left is what the origin needs to send it (Uedera and Fujita, IV-A),
 * plus the setting {@code rescue-margin}.
 */
public final class DeadlineFallback implements OriginFallback {

    private final PlaybackDemand demand;
    private final OriginDownloads origin;
    private final long marginMillis;
    private final boolean awaitedOnly;
    private final Outbox outbox;

    public DeadlineFallback(FallbackContext context) {
        this(context, false);
    }

    private DeadlineFallback(FallbackContext context, boolean awaitedOnly) {
        this.demand = context.demand();
        this.origin = context.origin();
        this.marginMillis = context.tuning().millis(Setting.RESCUE_MARGIN);
        this.awaitedOnly = awaitedOnly;
        this.outbox = context.outbox();
    }

    /**
     * For the policies whose origin is a seeder. Their papers have no fallback, so it covers only the pieces that a
     * real player is waiting for.
     */
    public static OriginFallback forReadersOnly(FallbackContext context) {
        return new DeadlineFallback(context, true);
    }

    @Override
    public void plan(long now) {
        if ((awaitedOnly && demand.awaited().isEmpty()) || !origin.mayAsk(now)) {
            return;
        }
        List<Integer> missing = UrgentPieces.soonestMissing(demand, awaitedOnly);
        IntToLongFunction slack =
                place -> demand.timeLeftMillis(missing.get(place)) - marginMillis - origin.expectedMillis(place + 1);
        Reason reason = demand.isPlaying() ? Reason.DEADLINE : Reason.STARTUP;
        UrgentPieces.urgentAmong(now, missing, slack, outbox).forEach(piece -> origin.fetch(now, piece, reason));
    }

    @Override
    public void serveReaders(long now) {
        demand.awaited().stream().forEach(piece -> origin.fetch(now, piece, Reason.READER));
    }

    @Override
    public boolean leavesRoom(long now) {
        return awaitedOnly || origin.leavesRoomForAnother(now);
    }
}
