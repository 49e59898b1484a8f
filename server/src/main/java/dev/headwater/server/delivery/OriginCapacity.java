package dev.headwater.server.delivery;

import dev.headwater.backplane.cluster.Replicas;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.qos.Pulse;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.qos.ViewerKind;
import dev.headwater.swarm.scheduler.EgressShares;
import dev.headwater.swarm.scheduler.OriginScheduler;
import dev.headwater.swarm.scheduler.ScheduledTitle;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.netty.http.server.HttpServerResponse;

/**
 * Tells peers how many viewers of their audience the egress limit could carry now, beside all other audiences. A swarm
 * that is larger than that cannot count on the origin for late pieces, and plays more carefully.
 *
 * <p>The figure travels in a header. In the briefing, each change would make every peer fetch and read that again.
 */
@Component
final class OriginCapacity {
    private static final long FRESH_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final long limit;
    private final Admission admission;
    private final PlainAdmission plainViewers;
    private final Pulse pulse;
    private final TitleDirectory directory;
    private final OpenTitles titles;
    private final Optional<Replicas> servers;
    private final Map<ScheduledTitle, Integer> streams = new HashMap<>();
    private @Nullable EgressShares shares;
    private long dividedAt;

    OriginCapacity(
            ServerSettings settings,
            Admission admission,
            PlainAdmission plainViewers,
            Pulse pulse,
            TitleDirectory directory,
            OpenTitles titles,
            Optional<Replicas> servers) {
        this.limit = settings.egressLimit();
        this.admission = admission;
        this.plainViewers = plainViewers;
        this.pulse = pulse;
        this.directory = directory;
        this.titles = titles;
        this.servers = servers;
    }

    /** Adds the header, if there is a limit. */
    void tell(HttpServerResponse response, ScheduledTitle audience) {
        if (limit != OriginScheduler.UNLIMITED) {
            response.header(OriginAnswer.STREAMS_HEADER, Integer.toString(streamsFor(audience)));
        }
    }

    private synchronized int streamsFor(ScheduledTitle audience) {
        long now = System.nanoTime();
        if (shares == null || now - dividedAt > FRESH_NANOS) {
            // Plain viewers have no swarm to fall back on, so what they take comes off first.
            shares = new EgressShares(limit - plainViewers.bytesPerSecond(), audienceSizes());
            dividedAt = now;
            streams.clear();
        }
        return streams.computeIfAbsent(audience, shares::streamsFor);
    }

    /**
     * The scheduler sees a crowd as soon as it asks, but not the peers that get everything from their neighbours.
     * Reports show those too, a few seconds later, and each server takes an equal part of the reports.
     */
    private Map<ScheduledTitle, Integer> audienceSizes() {
        Map<ScheduledTitle, Integer> sizes = admission.audienceSizes();
        int serverCount = servers.map(Replicas::count).orElse(1);
        pulse.census().audiences().forEach((audience, viewers) -> {
            boolean isTabs = audience.kind() == ViewerKind.TAB;
            if (isTabs || audience.kind() == ViewerKind.AGENT) {
                directory
                        .find(audience.title())
                        .flatMap(titles::ifOpen)
                        .map(title -> isTabs ? title.scheduledForTabs() : title.scheduled())
                        .ifPresent(title -> sizes.merge(title, viewers * serverCount, Math::max));
            }
        });
        return sizes;
    }
}
