package dev.headwater.server.internal.scheduling;

import dev.headwater.backplane.replication.internal.Backplane;
import dev.headwater.backplane.replication.internal.LocalBackplane;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.internal.egress.Egress;
import dev.headwater.server.internal.titles.TitleCache;
import dev.headwater.swarm.scheduler.OriginScheduler;
import io.micrometer.core.instrument.MeterRegistry;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import reactor.core.scheduler.Schedulers;

/** Puts the scheduler on real time, and chooses the {@link Sequencer} that suits the backplane. */
@Configuration(proxyBeanMethods = false)
class SchedulingConfiguration {
    @Bean
    SchedulerService schedulerService(ServerSettings settings, MeterRegistry registry) {
        // The seed does not matter, because every event reseeds the scheduler.
        OriginScheduler scheduler =
                new OriginScheduler(settings.policy(), settings.tuning(), settings.egressLimit(), 0);
        return new SchedulerService(scheduler, Schedulers.parallel(), registry);
    }

    @Bean
    Sequencer sequencer(Backplane backplane, SchedulerService scheduler, TitleDirectory directory, TitleCache titles) {
        if (backplane instanceof LocalBackplane) {
            return new LocalSequencer();
        }
        BlockingTitleLookup lookup = new BlockingTitleLookup(directory, titles);
        return ReplicatedSequencer.over(
                backplane, new RemoteEventApplier(scheduler, lookup::titleOf), Schedulers.parallel());
    }

    @Bean
    PieceAdmission pieceAdmission(SchedulerService scheduler, Sequencer sequencer, Egress egress) {
        return new PieceAdmission(scheduler, sequencer, egress.isLimited());
    }
}
