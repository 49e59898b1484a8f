package dev.headwater.server.internal.scheduling;

import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.scheduler.ScheduledTitle;
import java.util.Optional;
import java.util.function.Function;

/** Applies other replicas' events to this server's scheduler. The answers are dropped, as those replicas send them. */
final class RemoteEventApplier implements ReplicatedSequencer.RemoteEvents {
    private final SchedulerService scheduler;
    private final Function<PieceRequest, Optional<ScheduledTitle>> titleOf;

    /** A request for which {@code titleOf} finds no title is skipped. */
    RemoteEventApplier(SchedulerService scheduler, Function<PieceRequest, Optional<ScheduledTitle>> titleOf) {
        this.scheduler = scheduler;
        this.titleOf = titleOf;
    }

    @Override
    public void apply(SchedulerEvent event, long ageMillis) {
        if (event instanceof SchedulerEvent.Requested requested) {
            titleOf.apply(requested.request()).ifPresent(title -> scheduler.onRequested(title, requested, ageMillis));
        } else if (event instanceof SchedulerEvent.Sent sent) {
            scheduler.onSent(sent, ageMillis);
        } else if (event instanceof SchedulerEvent.Disconnected disconnected) {
            scheduler.onDisconnected(disconnected, ageMillis);
        }
    }
}
