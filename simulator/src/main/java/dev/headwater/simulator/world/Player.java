package dev.headwater.simulator.world;

import dev.headwater.simulator.network.Agenda;
import dev.headwater.simulator.network.Timer;
import dev.headwater.simulator.result.Outcome;
import dev.headwater.simulator.scenario.Cast;
import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.swarm.random.SeededRandom;
import java.util.BitSet;
import java.util.function.Consumer;

/**
 * One viewer's player. It plays in real time, seeks and quits as the scenario says, and records its {@link Outcome}.
 *
 * <pre>
 * STARTING to PLAYING   when the start-up rule is met, or the scenario's fixed delay is over
 * PLAYING  to STALLED   at a missing piece, unless it skips; and back when the piece arrives
 * PLAYING  to SEEKING   at random; and back when the piece at the new position arrives
 * PLAYING  to FINISHED  at the end of the title, or where the viewer quits
 * </pre>
 */
final class Player {
    private enum State {
        STARTING,
        PLAYING,
        STALLED,
        SEEKING,
        FINISHED
    }

    private final World world;
    private final Scenario scenario;
    private final Cast.Viewer viewer;
    private final Peer peer;
    private final PlayerAdapter adapter;
    private final SeededRandom random;
    private final Consumer<Outcome> onFinished;
    private final Timer nextPiece = new Timer(this::onPieceDue);

    /** The pieces played so far. One that is played again after a seek saves the origin nothing, so it counts once. */
    private final BitSet played = new BitSet();

    private State state = State.STARTING;
    private boolean leaving;
    private int piece;
    private long waitingSince;
    private long startupMicros;
    private long stalledMicros;
    private long seekingMicros;
    private int seeks;
    private int piecesDue;
    private int piecesLate;
    private long bytesPlayed;

    Player(World world, Cast.Viewer viewer, Peer peer, Consumer<Outcome> onFinished) {
        this.world = world;
        this.scenario = world.scenario;
        this.viewer = viewer;
        this.peer = peer;
        this.adapter = scenario.playback().bufferMillis() > 0
                ? new SegmentReader(peer, scenario)
                : new PlayerAdapter.PositionReporting(peer, scenario);
        this.random = new SeededRandom(viewer.seed());
        this.onFinished = onFinished;
        this.waitingSince = world.agenda.now();
    }

    void arrive() {
        peer.join(this::onProgress);
        adapter.onMoved(0, false, true);
        scenario.playback().startMillis().ifPresent(delay -> world.agenda.after(delay, this::resume));
    }

    Peer peer() {
        return peer;
    }

    /**
     * Stops a viewer that has not finished, at a crash or at the end of the run. All that it had still to play counts
     * as late.
     */
    void giveUp() {
        if (state != State.FINISHED) {
            int left = Math.min(scenario.title().pieces() - piece, viewer.piecesWatched() - piecesDue);
            piecesDue += left;
            piecesLate += left;
            recordWait();
            finish(false);
        }
    }

    private void onProgress() {
        if (state != State.FINISHED) {
            adapter.onProgress(piece);
        }
        boolean mayStart =
                peer.session.mayDeliver(0) && scenario.playback().startMillis().isEmpty();
        boolean mayResume = state == State.STARTING ? mayStart : state == State.STALLED || state == State.SEEKING;
        if (mayResume && adapter.canPlay(piece)) {
            resume();
        }
        leaveIfDownloaded();
    }

    private void resume() {
        boolean wasStalled = state == State.STALLED;
        recordWait();
        state = State.PLAYING;
        adapter.onMoved(piece, true, false);
        play(wasStalled);
    }

    private void recordWait() {
        long waited = world.agenda.now() - waitingSince;
        startupMicros += state == State.STARTING ? waited : 0;
        stalledMicros += state == State.STALLED ? waited : 0;
        seekingMicros += state == State.SEEKING ? waited : 0;
    }

    private void onPieceDue() {
        piece++;
        if (piece == scenario.title().pieces() || piecesDue == viewer.piecesWatched()) {
            finish(true);
            return;
        }
        if (!leaving
                && random.chance(scenario.habits().seeks() / scenario.title().pieces())) {
            piece = random.nextInt(scenario.title().pieces());
            seeks++;
            pause(State.SEEKING);
        } else {
            play(false);
        }
        onProgress();
    }

    private void play(boolean afterAStall) {
        boolean isHeld = adapter.canPlay(piece);
        if (!isHeld && scenario.playback().late() == Scenario.Playback.Late.STALL) {
            pause(State.STALLED);
            return;
        }
        piecesDue++;
        piecesLate += isHeld && !afterAStall ? 0 : 1;
        if (isHeld && !played.get(piece)) {
            played.set(piece);
            bytesPlayed += world.lengthOf(piece);
        }
        int millis = scenario.title().startMillis(piece + 1) - scenario.title().startMillis(piece);
        world.agenda.set(nextPiece, world.agenda.now() + millis * Agenda.MICROS_PER_MILLI);
    }

    private void pause(State reason) {
        state = reason;
        waitingSince = world.agenda.now();
        adapter.onMoved(piece, false, reason == State.SEEKING);
    }

    /**
     * Where the scenario says so, the peer leaves the swarm once its download is done, and the viewer plays on without
     * it.
     */
    private void leaveIfDownloaded() {
        boolean mayLeave = scenario.habits().leave() == Scenario.Habits.Leave.DOWNLOADED && state == State.PLAYING;
        if (mayLeave && !leaving && hasAllThatItWillGet()) {
            leaving = true;
            world.agenda.after(viewer.lingerMillis(), peer::leave);
        }
    }

    /**
     * An engine also has nothing to fetch while its player is stopped, so for a player that can stall, this checks the
     * pieces themselves.
     */
    private boolean hasAllThatItWillGet() {
        return scenario.playback().late() == Scenario.Playback.Late.SKIP
                ? peer.session.isComplete()
                : peer.held.nextClearBit(piece) >= scenario.title().pieces();
    }

    private void finish(boolean completed) {
        state = State.FINISHED;
        world.agenda.cancel(nextPiece);
        if (!leaving) {
            world.agenda.after(viewer.lingerMillis(), peer::leave);
        }
        onFinished.accept(new Outcome(
                viewer.group().name(),
                viewer.measured(),
                completed,
                startupMicros / Agenda.MICROS_PER_SECOND,
                stalledMicros / Agenda.MICROS_PER_SECOND,
                seeks,
                seekingMicros / Agenda.MICROS_PER_SECOND,
                piecesDue,
                piecesLate,
                bytesPlayed));
    }
}
