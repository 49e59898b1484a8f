package dev.headwater.server.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.headwater.backplane.titles.Listing;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.catalog.SwarmSizes;
import dev.headwater.server.qos.Pulse;
import dev.headwater.server.qos.Tally;
import dev.headwater.swarm.qos.Figure;
import dev.headwater.swarm.qos.Figures;
import dev.headwater.swarm.qos.LinkCounts;
import dev.headwater.swarm.qos.ViewerKind;
import dev.headwater.swarm.scheduler.OriginScheduler;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.SwarmSize;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** Serves the statistics that the console shows. They come from memory, so it works while the database is down. */
@RestController
final class OverviewController {

    private static final Duration LINK_TOKEN_LIFETIME = Duration.ofHours(6);

    private final Pulse statistics;
    private final TitleDirectory directory;
    private final SwarmSizes swarms;
    private final ServerSettings settings;

    /** The totals count from each server's start. The median start-up time is that of the active viewings. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    record Overview(
            String policy,
            @Nullable Long egressLimitBytesPerSecond,
            double reportIntervalSeconds,
            Map<String, Integer> viewers,
            long originBytes,
            long peerBytes,
            double watchedSeconds,
            double stallSeconds,
            long stalls,
            @Nullable Double startupMedianSeconds,
            int titleCount,
            List<Title> titles,
            List<Pulse.Beat> history,
            List<Links> links) {}

    /** The links that viewers behind one kind of NAT have tried and made over one transport. */
    record Links(String nat, String transport, long tried, long made) {}

    /** One title, with the sums of its active viewings. A private title has a token for the console's links. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    record Title(
            String id,
            @Nullable String token,
            int viewers,
            @Nullable Integer peers,
            long originBytes,
            long peerBytes,
            double stallSeconds) {}

    OverviewController(Pulse statistics, TitleDirectory directory, SwarmSizes swarms, ServerSettings settings) {
        this.statistics = statistics;
        this.directory = directory;
        this.swarms = swarms;
        this.settings = settings;
    }

    @GetMapping("/api/v1/overview")
    Mono<Overview> show() {
        return BlockingCalls.call(() -> {
            Tally tally = statistics.ofAllServers();
            Figures totals = tally.totals();
            Map<String, Integer> viewers = new LinkedHashMap<>();
            Stream.of(ViewerKind.values())
                    .forEach(kind -> viewers.put(kind.label(), tally.viewers().getOrDefault(kind, 0)));
            return new Overview(
                    settings.policy().label(),
                    settings.egressLimit() == OriginScheduler.UNLIMITED ? null : settings.egressLimit(),
                    settings.qos().reportInterval().toMillis() / 1000.0,
                    viewers,
                    tally.originBytes(),
                    totals.get(Figure.PEER_BYTES),
                    totals.get(Figure.WATCHED) / 1000.0,
                    totals.get(Figure.STALLED) / 1000.0,
                    totals.get(Figure.STALLS),
                    ViewingView.secondsOf(tally.medianStartupMillis()),
                    directory.count(),
                    mostWatched(tally),
                    statistics.beats(),
                    rowsOf(tally.links()));
        });
    }

    private static List<Links> rowsOf(LinkCounts counts) {
        return LinkCounts.KINDS.stream()
                .map(kind -> new Links(
                        kind.nat().label(),
                        kind.transport().label(),
                        counts.get(kind).tried(),
                        counts.get(kind).made()))
                .filter(row -> row.tried() > 0)
                .toList();
    }

    private List<Title> mostWatched(Tally tally) {
        Function<Listing, Tally.Audience> audience =
                listing -> tally.titles().getOrDefault(listing.id(), Tally.Audience.NOBODY);
        List<Listing> shown = directory.all().stream()
                .sorted(Comparator.comparing(
                                (Listing listing) -> -audience.apply(listing).viewers())
                        .thenComparing(listing -> listing.id().value()))
                .limit(Tally.MAX_TITLES)
                .toList();
        Map<InfoHash, SwarmSize> sizes =
                swarms.of(shown.stream().map(Listing::infoHash).toList());
        return shown.stream()
                .map(listing -> {
                    Figures figures = audience.apply(listing).figures();
                    SwarmSize size = sizes.get(listing.infoHash());
                    return new Title(
                            listing.id().value(),
                            listing.isPrivate()
                                    ? directory
                                            .keyring()
                                            .sign(listing.id(), Instant.now().plus(LINK_TOKEN_LIFETIME))
                                            .text()
                                    : null,
                            audience.apply(listing).viewers(),
                            size == null ? null : size.peers(),
                            figures.get(Figure.ORIGIN_BYTES),
                            figures.get(Figure.PEER_BYTES),
                            figures.get(Figure.STALLED) / 1000.0);
                })
                .toList();
    }
}
