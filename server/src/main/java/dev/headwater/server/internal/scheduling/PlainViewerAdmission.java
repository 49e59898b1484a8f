package dev.headwater.server.internal.scheduling;

import dev.headwater.backplane.edge.Edge;
import dev.headwater.server.internal.egress.BufferEstimate;
import dev.headwater.server.internal.titles.OpenTitle;
import dev.headwater.swarm.http.Cmcd;
import dev.headwater.swarm.http.FileResponse;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.title.PieceLayout;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.springframework.stereotype.Component;
import reactor.netty.http.server.HttpServerRequest;

/**
 * Admission control for file requests under an egress limit. A viewer that is starting is refused if the limit has no
 * room for another stream, so that those who are already watching do not stall.
 */
@Component
public final class PlainViewerAdmission {
    /**
     * An unknown viewer that asks for media later than this in the title is assumed to be back from a pause, and is
     * never refused, unless its CMCD says that it is starting.
     */
    private static final long OPENING_MILLIS = 10_000;

    private final PlainViewerRegistry viewers;
    private final Edge edge;
    private final Counter refusals;

    PlainViewerAdmission(PlainViewerRegistry viewers, Edge edge, MeterRegistry registry) {
        this.viewers = viewers;
        this.edge = edge;
        this.refusals = Counter.builder("headwater.origin.refusals")
                .description("Newcomers on plain HTTP that the egress limit had no room for")
                .register(registry);
    }

    /** Returns the estimate by which to rank the response, which must have a body. Empty if the viewer is refused. */
    public Optional<BufferEstimate> admit(
            HttpServerRequest request, Cmcd cmcd, OpenTitle title, int file, FileResponse plan) {
        int piece = firstTimedPiece(title, file, plan);
        if (piece < 0) {
            // Playlists, keys and indexes go first, because they are small and the player waits for them.
            return Optional.of(BufferEstimate.constant(0));
        }
        // A player may begin with its audio or its lowest rendition, but room is reserved for the heaviest.
        double bytesPerSecond = title.scheduledForAgents().heaviestBytesPerSecond();
        boolean isOpening = title.scheduledForAgents().times().startMillis(piece) < OPENING_MILLIS;
        boolean isStarting =
                cmcd.starting() || (isOpening && cmcd.bufferMillis().orElse(0) == 0);
        boolean isAgent =
                PieceRequest.USER_AGENT.equals(request.requestHeaders().get("User-Agent"));
        String viewer = cmcd.session().map(id -> "sid " + id).orElseGet(() -> fingerprintOf(request));
        synchronized (this) {
            if (isStarting && !viewers.hasRoomFor(viewer, bytesPerSecond)) {
                refusals.increment();
                return Optional.empty();
            }
            if (isAgent) {
                // No stream is reserved for an agent, because its swarm is about to take over.
                viewers.onSentToSwarm(plan.bodyLength());
                return Optional.of(BufferEstimate.UNKNOWN);
            }
            viewers.onServing(viewer, bytesPerSecond);
        }
        // A new viewer's buffer is empty too, but it must not outrank a viewer that is about to stall.
        BufferEstimate buffer = cmcd.bufferMillis().isEmpty() || (isStarting && isOpening)
                ? BufferEstimate.UNKNOWN
                : BufferEstimate.draining(cmcd.bufferMillis().getAsLong(), bytesPerSecond);
        // Each slice renews the reservation, since one response can last for a whole film.
        return Optional.of(sentBytes -> {
            viewers.onServing(viewer, bytesPerSecond);
            return buffer.bufferMillis(sentBytes);
        });
    }

    /** The first piece of the response that has a playback time, or -1 if there is none. */
    private static int firstTimedPiece(OpenTitle title, int file, FileResponse plan) {
        if (!title.manifest().isShared(file)) {
            return -1;
        }
        PieceLayout layout = title.manifest().layout();
        return IntStream.rangeClosed(
                        layout.pieceAt(file, plan.offset()),
                        layout.pieceAt(file, plan.offset() + plan.bodyLength() - 1))
                .filter(title.scheduledForAgents().times()::isTimed)
                .findFirst()
                .orElse(-1);
    }

    /** Identical players behind one address count as one viewer, which errs on the side of admitting them. */
    private String fingerprintOf(HttpServerRequest request) {
        return edge.clientOf(request).getHostAddress() + " "
                + Objects.hashCode(request.requestHeaders().get("User-Agent"));
    }
}
