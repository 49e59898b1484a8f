package dev.headwater.agent.session;

import dev.headwater.agent.origin.OriginClient;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.pace.OriginRate;
import dev.headwater.swarm.pace.RungPace;
import dev.headwater.swarm.title.Ladders;
import java.util.OptionalDouble;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The {@link RungPace} for one title. If peers and cache have left the origin nothing to send, it measures the link
 * itself.
 */
final class Pace {

    private final OriginClient origin;
    private @Nullable CompletableFuture<?> probe;

    Pace(OriginClient origin) {
        this.origin = origin;
    }

    /** In bytes a second, for a file of the track. */
    double of(Ladders ladders, int track, TitlePath file) {
        OptionalDouble link = origin.meter().bytesPerSecond();
        double pace = RungPace.of(ladders, track, link.orElse(0));
        if (pace < RungPace.UNPACED && origin.meter().takeProbeTurn()) {
            probe = origin.chunk(file, 0, OriginRate.PROBE_BYTES);
        }
        // With the origin away there is no link to show, and nothing to be gained by holding back what is here.
        return link.isEmpty() && probe != null && probe.isDone() ? RungPace.UNPACED : pace;
    }
}
