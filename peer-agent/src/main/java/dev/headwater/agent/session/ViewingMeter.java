package dev.headwater.agent.session;

import dev.headwater.agent.internal.Clock;
import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.qos.Figure;
import dev.headwater.swarm.qos.Figures;
import dev.headwater.swarm.qos.LinkCounts;
import dev.headwater.swarm.qos.Report;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.PieceTimes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Measures how a title plays, for its reports. An agent sees a player's requests and not its screen. So start-up is
 * taken to end when the player has a whole segment, and a stall is a time for which the engine's estimated playhead
 * stood still.
 */
final class ViewingMeter {

    /**
     * Deliveries are kept until the briefing comes, because only the timeline says which of them held the first frame.
     */
    private static final int MAX_EARLY_DELIVERIES = 64;

    private final Supplier<Optional<AgentSession>> sessions;
    private final Clock clock;
    private final List<Delivery> early = new ArrayList<>();
    private Figures unreported = Figures.NONE;
    private LinkCounts unreportedLinks = LinkCounts.NONE;
    private long beganAt;
    private boolean started;
    private OptionalLong startupMillis = OptionalLong.empty();
    private boolean wasLate;

    /** The engine's counts start from zero in each session. The fields below are their last values in this session. */
    private @Nullable AgentSession counted;

    private Figures engineFigures = Figures.NONE;
    private long stalledMillis;
    private long positionMillis;
    private long positionAt;
    private long stalledAtDelivery;

    /** What has happened since the last reading. */
    record Reading(Figures figures, LinkCounts links, OptionalLong startupMillis, Report.@Nullable Outlook swarm) {}

    private record Delivery(String path, long offset, long end, long at) {}

    ViewingMeter(Supplier<Optional<AgentSession>> sessions, Clock clock) {
        this.clock = clock;
        this.sessions = sessions;
    }

    void onViewingBegun() {
        beganAt = clock.nowMillis();
        started = false;
        early.clear();
    }

    void add(Figure figure, long amount) {
        unreported = unreported.plus(figure, amount);
    }

    void add(LinkCounts links) {
        unreportedLinks = unreportedLinks.plus(links);
    }

    /** A player has been given these bytes of a file. */
    void onDelivered(String path, long offset, long end) {
        if (early.size() < MAX_EARLY_DELIVERIES) {
            early.add(new Delivery(path, offset, end, clock.nowMillis()));
        }
        sessions.get().ifPresent(this::countDeliveries);
    }

    Reading take() {
        Report.Outlook swarm = sessions.get().map(this::readEngine).orElse(null);
        Reading reading = new Reading(unreported, unreportedLinks, startupMillis, swarm);
        unreportedLinks = LinkCounts.NONE;
        unreported = Figures.NONE;
        startupMillis = OptionalLong.empty();
        return reading;
    }

    private Report.Outlook readEngine(AgentSession session) {
        countDeliveries(session);
        EngineStatus status = session.status();
        long now = clock.nowMillis();
        long stalled = status.stalledMillis() - stalledMillis;
        long moved = status.positionMillis() - positionMillis;
        long couldPlay = Math.max(0, now - positionAt - stalled);
        // If the playhead moved back, or further than playback could, the viewer has sought: count the time that
        // passed.
        add(Figure.WATCHED, moved < 0 ? couldPlay : Math.min(moved, couldPlay));
        add(Figure.STALLED, stalled);
        unreported = unreported.plus(Figures.of(status).since(engineFigures));
        engineFigures = Figures.of(status);
        stalledMillis = status.stalledMillis();
        positionMillis = status.positionMillis();
        positionAt = now;
        return Report.Outlook.of(status);
    }

    private void countDeliveries(AgentSession session) {
        if (!session.equals(counted)) {
            counted = session;
            engineFigures = Figures.NONE;
            stalledMillis = 0;
            stalledAtDelivery = 0;
            positionMillis = 0;
            positionAt = clock.nowMillis();
        }
        for (Delivery delivery : early) {
            int file = session.manifest().indexOf(delivery.path());
            if (file >= 0 && session.manifest().isShared(file)) {
                PieceLayout layout = session.manifest().layout();
                IntStream.rangeClosed(layout.pieceAt(file, delivery.offset()), layout.pieceAt(file, delivery.end() - 1))
                        .filter(piece -> layout.offsetInFile(piece) + layout.lengthOf(piece) <= delivery.end())
                        .filter(session.times()::isTimed)
                        .forEach(piece -> onPiecePassed(session, piece, delivery.at()));
            }
        }
        early.clear();
    }

    private void onPiecePassed(AgentSession session, int piece, long at) {
        if (!started && endsASegment(session, piece)) {
            started = true;
            startupMillis = OptionalLong.of(at - beganAt);
        }
        long stalled = session.status().stalledMillis();
        boolean isLate = stalled > stalledAtDelivery;
        add(Figure.PARTS, 1);
        add(Figure.LATE_PARTS, isLate ? 1 : 0);
        add(Figure.STALLS, isLate && !wasLate ? 1 : 0);
        stalledAtDelivery = stalled;
        wasLate = isLate;
    }

    private static boolean endsASegment(AgentSession session, int piece) {
        PieceTimes times = session.times();
        int next = piece + 1;
        return next == times.pieceCount()
                || session.manifest().layout().offsetInFile(next) == 0
                || !times.isTimed(next)
                || times.startMillis(next) != times.startMillis(piece);
    }
}
