package dev.headwater.agent.session;

import dev.headwater.agent.internal.Clock;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.session.internal.FileRange;
import dev.headwater.swarm.title.PieceTimes;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * The time until a session's player has its first segment, which comes from the origin in any case.
 *
 * <p>Plain HTTP on the connection that is already open brings it sooner than piece requests, which would first have to
 * open several more. The engine is given its chunks only once it is whole, since playback begins no earlier. Peers are
 * not dialled meanwhile, because their handshakes and their pieces would delay it.
 *
 * <p>On a slow link the engine takes over after the first chunk. The handshakes matter little there, and it needs the
 * connections and its own measurements to fetch the second segment in time.
 */
final class FirstSegment {
    /** Peers are dialled after this long all the same. */
    private static final long MAX_DIAL_DELAY_MILLIS = 1_200;

    private static final long SLOW_LINK_DIAL_DELAY_MILLIS = 600;

    /** The link counts as slow if the first chunk has not come after this long. */
    static final long SLOW_LINK_MILLIS = 400;

    private static final int MAX_BYTES = 8 << 20;

    private final PieceTimes times;
    private final List<Runnable> adoptions = new ArrayList<>();
    private final CompletableFuture<Void> mayDial = new CompletableFuture<>();
    private boolean isLinkSlow;
    private boolean isOver;

    /** Under an egress limit or a start-up rule, even the first segment may have to come from peers. */
    FirstSegment(Briefing briefing, PieceTimes times, Clock clock) {
        this.times = times;
        if (briefing.startsWithTheFirstPiece() && briefing.originStreams() == Briefing.UNLIMITED) {
            clock.schedule(MAX_DIAL_DELAY_MILLIS, () -> mayDial.complete(null));
            clock.schedule(SLOW_LINK_MILLIS, () -> isLinkSlow = adoptions.isEmpty());
            clock.schedule(SLOW_LINK_DIAL_DELAY_MILLIS, () -> {
                if (isLinkSlow) {
                    mayDial.complete(null);
                }
            });
        } else {
            end();
        }
    }

    CompletableFuture<Void> mayDial() {
        return mayDial;
    }

    /** Whether a read is for the first segment, or for the rest of it. */
    boolean covers(FileRange range) {
        return !isOver
                && range.length() <= MAX_BYTES
                && times.isTimed(range.firstPiece())
                && times.startMillis(range.firstPiece()) == times.startMillis(range.lastPiece());
    }

    /** Runs the adoption of a chunk that has come by plain HTTP, now or when the segment is whole. */
    void onChunk(FileRange chunk, Runnable adoption) {
        if (isOver || !times.isTimed(chunk.firstPiece())) {
            adoption.run();
            return;
        }
        adoptions.add(adoption);
        int next = chunk.lastPiece() + 1;
        if (isLinkSlow
                || next == times.pieceCount()
                || chunk.layout().fileOf(next) != chunk.file()
                || times.startMillis(next) != times.startMillis(chunk.firstPiece())) {
            end();
        }
    }

    /** A reader has had all its bytes, or has hung up. */
    void onReadEnded() {
        if (!adoptions.isEmpty()) {
            end();
        }
    }

    void end() {
        isOver = true;
        List<Runnable> due = List.copyOf(adoptions);
        adoptions.clear();
        due.forEach(Runnable::run);
        mayDial.complete(null);
    }
}
