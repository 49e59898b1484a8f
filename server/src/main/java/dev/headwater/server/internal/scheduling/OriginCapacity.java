package dev.headwater.server.internal.scheduling;

import dev.headwater.backplane.replication.internal.ReplicaGroup;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.internal.titles.TitleCache;
import dev.headwater.server.qos.Pulse;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.qos.ViewerKind;
import dev.headwater.swarm.scheduler.EgressShares;
import dev.headwater.swarm.scheduler.OriginScheduler;
import dev.headwater.swarm.scheduler.ScheduledTitle;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.netty.http.server.HttpServerResponse;

/**
 * Tells peers how many viewers of their audience the egress limit could carry now, given all the other audiences. A
 * swarm that is larger than that cannot count on the origin for late pieces, and buffers more before it plays.
 *
 * <p>The figure travels in a response header and not in the briefing. It changes with the audience, and a peer that
 * finds a changed briefing reads all of it and restarts its session.
 */
@Component
public final class OriginCapacity {
    private static final long REFRESH_NANOS = TimeUnit.SECONDS.toNanos(1);

    /**
     * A crowd comes faster than it can be counted, so the origin is short unless it could carry twice the audience and
     * so many more.
     */
    private static final int SPARE_STREAMS = 16;

    private final long limitBytesPerSecond;
    private final SchedulerService scheduler;
    private final PlainViewerRegistry plainViewers;
    private final Pulse viewerStatistics;
    private final TitleDirectory directory;
    private final TitleCache titles;
    private final ReplicaGroup servers;
    private final Map<ScheduledTitle, Integer> streamsByAudience = new HashMap<>();
    private Map<ScheduledTitle, Integer> audienceSizes = Map.of();
    private @Nullable EgressShares shares;
    private long refreshedNanos;

    OriginCapacity(
            ServerSettings settings,
            SchedulerService scheduler,
            PlainViewerRegistry plainViewers,
            Pulse viewerStatistics,
            TitleDirectory directory,
            TitleCache titles,
            ReplicaGroup servers) {
        this.limitBytesPerSecond = settings.egressLimit();
        this.scheduler = scheduler;
        this.plainViewers = plainViewers;
        this.viewerStatistics = viewerStatistics;
        this.directory = directory;
        this.titles = titles;
        this.servers = servers;
    }

    /** Adds the header to a response, if there is an egress limit. */
    public void addHeader(HttpServerResponse response, ScheduledTitle audience) {
        if (limitBytesPerSecond != OriginScheduler.UNLIMITED) {
            response.header(OriginAnswer.STREAMS_HEADER, Integer.toString(streamsFor(audience)));
        }
    }

    /**
     * Adds the header to a file's response if the origin may be about to run short. That tells an agent or a tab to
     * join its swarm before it plays anything, so that the start-up rule can hold it back. Otherwise its first segment
     * comes by plain HTTP, which is quicker.
     */
    public void addHeaderIfShort(HttpServerResponse response, ScheduledTitle audience) {
        if (limitBytesPerSecond != OriginScheduler.UNLIMITED && isShort(audience)) {
            addHeader(response, audience);
        }
    }

    private synchronized boolean isShort(ScheduledTitle audience) {
        return streamsFor(audience) < SPARE_STREAMS + 2L * audienceSizes.getOrDefault(audience, 0);
    }

    private synchronized int streamsFor(ScheduledTitle audience) {
        long now = System.nanoTime();
        if (shares == null || now - refreshedNanos > REFRESH_NANOS) {
            audienceSizes = countAudiences();
            // Plain HTTP viewers have no swarm to fall back on, so their bandwidth is set aside first.
            shares = new EgressShares(limitBytesPerSecond - plainViewers.bytesPerSecond(), audienceSizes);
            refreshedNanos = now;
            streamsByAudience.clear();
        }
        return streamsByAudience.computeIfAbsent(audience, shares::streamsFor);
    }

    /**
     * Takes the larger of two counts. The scheduler sees a crowd as soon as it asks for pieces, but misses the peers
     * that get everything from their neighbours. Viewers' reports include those, a few seconds later. Each replica
     * handles an equal part of the reports, so its count is multiplied by the number of replicas.
     */
    private Map<ScheduledTitle, Integer> countAudiences() {
        Map<ScheduledTitle, Integer> sizes = scheduler.audienceSizes();
        int serverCount = servers.count();
        viewerStatistics.census().audiences().forEach((audience, viewers) -> {
            boolean isTabs = audience.kind() == ViewerKind.TAB;
            if (isTabs || audience.kind() == ViewerKind.AGENT) {
                directory
                        .find(audience.title())
                        .flatMap(titles::ifOpen)
                        .map(title -> isTabs ? title.scheduledForTabs() : title.scheduledForAgents())
                        .ifPresent(title -> sizes.merge(title, viewers * serverCount, Math::max));
            }
        });
        return sizes;
    }
}
