package dev.headwater.browser;

import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.engine.Mode;
import dev.headwater.swarm.qos.Figure;
import dev.headwater.swarm.qos.Figures;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.PlayingOrder;
import dev.headwater.swarm.title.Timeline;
import org.teavm.jso.JSExport;

/** The statistics of a {@link Tab}, for the page to show and to report. */
public final class Gauges {
    private final Timeline timeline;
    private final PieceTimes times;
    private final EngineStatus status;
    private final long originBytes;
    private final long heldBytes;
    private final PieceStats pieces;

    Gauges(
            Timeline timeline,
            PieceTimes times,
            EngineStatus status,
            long originBytes,
            long heldBytes,
            PieceStats pieces) {
        this.timeline = timeline;
        this.times = times;
        this.status = status;
        this.originBytes = originBytes;
        this.heldBytes = heldBytes;
        this.pieces = pieces;
    }

    @JSExport
    public boolean isLargeNetwork() {
        return status.mode() == Mode.LARGE_NETWORK;
    }

    @JSExport
    public double estimatedPeers() {
        return status.estimatedPeers();
    }

    /** What piece requests have brought. The page adds what it has fetched by plain HTTP. */
    @JSExport
    public double bytesFromOrigin() {
        return (double) originBytes;
    }

    @JSExport
    public double bytesFromPeers() {
        return (double) pieces.bytesFromPeers();
    }

    @JSExport
    public double bytesHeld() {
        return (double) heldBytes;
    }

    @JSExport
    public int corruptPieces() {
        return pieces.corruptPieces();
    }

    /** One of the engine's own counts, by its name in a report. */
    @JSExport
    public double count(String key) {
        Figures counts = Figures.of(status);
        for (Figure figure : Figure.values()) {
            if (figure.key().equals(key)) {
                return (double) counts.get(figure);
            }
        }
        return 0;
    }

    @JSExport
    public int trackCount() {
        return timeline.tracks().size();
    }

    @JSExport
    public String trackName(int track) {
        return timeline.tracks().get(track).name();
    }

    /** For each of the track's pieces in playing order: 0 if it has not come, 1 from the origin, 2 from a peer. */
    @JSExport
    public byte[] sources(int track) {
        PlayingOrder order = times.playingOrder(track);
        byte[] sources = new byte[order.size()];
        for (int rank = 0; rank < sources.length; rank++) {
            sources[rank] = pieces.sourceOf(order.pieceAt(rank));
        }
        return sources;
    }
}
