package dev.headwater.swarm.session.internal;

import dev.headwater.swarm.pace.OriginRate;
import dev.headwater.swarm.pace.RenditionPace;
import dev.headwater.swarm.session.internal.port.EngineTimer;
import dev.headwater.swarm.session.internal.port.OriginHttp;
import dev.headwater.swarm.title.PieceTimes;

/** Works out the {@link RenditionPace} of a read, and keeps the measure of the link that it rests on up to date. */
final class PlayerPacer {
    private final PieceTimes times;
    private final OriginHttp origin;
    private final EngineTimer timer;

    PlayerPacer(PieceTimes times, OriginHttp origin, EngineTimer timer) {
        this.times = times;
        this.origin = origin;
        this.timer = timer;
    }

    double bytesPerSecondFor(FileRange range) {
        // A file's first piece may hold its index too, and then belongs to no track.
        int piece = isOfAdaptiveTrack(range.firstPiece()) ? range.firstPiece() : range.lastPiece();
        if (!isOfAdaptiveTrack(piece)) {
            return RenditionPace.UNPACED;
        }
        OriginRate link = origin.rate();
        double pace = RenditionPace.of(
                times.ladders(), times.trackOf(piece), link.bytesPerSecond().orElse(0));
        // When peers and cache leave the origin nothing to send, only a probe can show that the link has changed.
        if (pace < RenditionPace.UNPACED && link.takeProbeTurn(timer.nowMillis())) {
            origin.probe(range.path(), OriginRate.PROBE_BYTES);
        }
        return pace;
    }

    private boolean isOfAdaptiveTrack(int piece) {
        return times.isTimed(piece) && times.ladders().isAdaptive(times.trackOf(piece));
    }
}
