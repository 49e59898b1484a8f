package dev.headwater.server.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.headwater.server.qos.Viewing;
import dev.headwater.swarm.qos.Figure;
import dev.headwater.swarm.qos.Figures;
import dev.headwater.swarm.qos.Report;
import java.time.Instant;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A viewing as the API shows it. What is not known is left out of JSON, and is an empty cell in CSV. */
@JsonInclude(JsonInclude.Include.NON_NULL)
record ViewingView(
        UUID id,
        String title,
        String kind,
        @Nullable String session,
        Instant startedAt,
        Instant lastSeenAt,
        @Nullable Double startupSeconds,
        double watchedSeconds,
        double stallSeconds,
        long stalls,
        @Nullable Double continuity,
        long originBytes,
        long peerBytes,
        long uploadedBytes,
        @Nullable String mode,
        @Nullable Integer estimatedPeers,
        long queriesSent,
        long queriesAnswered,
        long missingRequests,
        long missingPieces,
        long missingReferrals,
        long missingWaits) {

    /** While {@code next} is present, passing it as {@code after} gives more. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    record Page(List<ViewingView> viewings, @Nullable String next) {}

    static ViewingView of(Viewing viewing) {
        Figures figures = viewing.figures();
        Report.Outlook swarm = viewing.swarm();
        return new ViewingView(
                viewing.id(),
                viewing.title().value(),
                viewing.kind().label(),
                viewing.session().isEmpty() ? null : viewing.session(),
                viewing.startedAt(),
                viewing.lastSeenAt(),
                secondsOf(viewing.startupMillis()),
                figures.get(Figure.WATCHED) / 1000.0,
                figures.get(Figure.STALLED) / 1000.0,
                figures.get(Figure.STALLS),
                orNull(figures.continuity()),
                figures.get(Figure.ORIGIN_BYTES),
                figures.get(Figure.PEER_BYTES),
                figures.get(Figure.UPLOADED_BYTES),
                swarm == null ? null : swarm.mode().label(),
                swarm == null ? null : swarm.estimatedPeers(),
                figures.get(Figure.QUERIES_SENT),
                figures.get(Figure.QUERIES_ANSWERED),
                figures.get(Figure.MISSING_REQUESTS),
                figures.get(Figure.MISSING_PIECES),
                figures.get(Figure.MISSING_REFERRALS),
                figures.get(Figure.MISSING_WAITS));
    }

    static @Nullable Double secondsOf(OptionalLong millis) {
        return millis.isPresent() ? millis.getAsLong() / 1000.0 : null;
    }

    static @Nullable Double orNull(OptionalDouble value) {
        return value.isPresent() ? value.getAsDouble() : null;
    }
}
