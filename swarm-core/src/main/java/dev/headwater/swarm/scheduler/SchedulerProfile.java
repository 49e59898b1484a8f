package dev.headwater.swarm.scheduler;

import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.scheduler.internal.egress.EgressSlots;
import dev.headwater.swarm.scheduler.internal.ledger.Ledger;
import dev.headwater.swarm.scheduler.internal.ledger.TitleLedgers;
import dev.headwater.swarm.scheduler.internal.queue.QueueOrder;
import dev.headwater.swarm.scheduler.internal.seeding.ActiveSeeding;
import dev.headwater.swarm.scheduler.internal.seeding.PieceChooser;
import dev.headwater.swarm.scheduler.internal.seeding.RarestPieceChooser;
import java.util.function.Function;
import java.util.function.ToIntFunction;

/**
 * The origin's side of a {@link Policy}: the parts and constants that an {@link OriginScheduler} is built from.
 * {@link #of} is the only place in the scheduler that looks at which policy is in force.
 *
 * @param queueOrder which waiting client gets the next free slot
 * @param chooser which piece a client gets when it asks the origin as a seeder
 * @param ledger whether clients are referred to peers that the origin has already sent a piece to
 * @param slotsPerStream how many upload slots together carry one stream
 */
record SchedulerProfile(
        QueueOrder queueOrder,
        Function<Context, PieceChooser> chooser,
        Function<Context, Ledger> ledger,
        ToIntFunction<Tuning> slotsPerStream) {

    /** What a part may be built from. The egress limit is in bytes a second. */
    record Context(Tuning tuning, long egressLimit, EgressSlots slots, SeededRandom random) {}

    static SchedulerProfile of(Policy policy) {
        return switch (policy) {
            case ORIGIN_ONLY, BASS, SEQUENTIAL, BITOS, MPR, SMPR ->
                wholeStreams(QueueOrder.FIRST_COME, SchedulerProfile::asRequested);
            case ZIPF -> wholeStreams(QueueOrder.RANDOM, SchedulerProfile::asRequested);
            case RPNP -> wholeStreams(QueueOrder.NEW_PEERS_FIRST, SchedulerProfile::rarestPiece);
            case UP_RPNP -> wholeStreams(QueueOrder.LOW_BUFFERS_FIRST, SchedulerProfile::rarestPiece);
            case WINDOW -> substreams(QueueOrder.RANDOM, SchedulerProfile::asRequested);
            case FH_PASSIVE -> substreams(QueueOrder.OLDEST_IN_FLASH_CROWD, SchedulerProfile::asRequested);
            case FH_ACTIVE -> substreams(QueueOrder.OLDEST_IN_FLASH_CROWD, SchedulerProfile::activeSeeding);
            case ADAPTIVE ->
                new SchedulerProfile(
                        QueueOrder.MOST_URGENT_FIRST,
                        SchedulerProfile::asRequested,
                        SchedulerProfile::ledgerUnlessTurnedOff,
                        tuning -> 1);
        };
    }

    /** A profile with no ledger, in which each slot runs at the playback rate. */
    private static SchedulerProfile wholeStreams(QueueOrder order, Function<Context, PieceChooser> chooser) {
        return new SchedulerProfile(order, chooser, context -> Ledger.DISABLED, tuning -> 1);
    }

    /** A profile with no ledger, in which each slot runs at a fraction of the playback rate, as in D'Acunto et al. */
    private static SchedulerProfile substreams(QueueOrder order, Function<Context, PieceChooser> chooser) {
        return new SchedulerProfile(
                order, chooser, context -> Ledger.DISABLED, tuning -> tuning.count(Setting.SUBSTREAMS));
    }

    private static PieceChooser asRequested(Context context) {
        return PieceChooser.AS_REQUESTED;
    }

    private static PieceChooser rarestPiece(Context context) {
        return new RarestPieceChooser(context.tuning(), context.egressLimit(), context.slots(), context.random());
    }

    /** A round is as long as the origin has slots, so there are no rounds without an egress limit. */
    private static PieceChooser activeSeeding(Context context) {
        return context.egressLimit() == OriginScheduler.UNLIMITED
                ? PieceChooser.AS_REQUESTED
                : new ActiveSeeding(new SeedingRounds(context.tuning(), context.egressLimit())::sizeFor);
    }

    private static Ledger ledgerUnlessTurnedOff(Context context) {
        return context.tuning().isOn(Setting.LEDGER)
                ? new TitleLedgers(context.tuning(), context.egressLimit())
                : Ledger.DISABLED;
    }
}
