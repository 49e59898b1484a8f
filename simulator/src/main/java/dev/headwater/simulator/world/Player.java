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
 * One viewer: plays in real time, seeks, quits, and notes what came late.
 *
 * <pre>
 * STARTING to PLAYING   when the start-up rule is met, or the scenario's fixed delay is over
 * PLAYING  to STALLED   at a piece that is lacking, unless it skips; and back when the piece comes
 * PLAYING  to SEEKING   by chance; and back when the piece there comes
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
    private final Feed feed;
    private final SeededRandom random;
    private final Consumer<Outcome> onFinished;
    private final Timer nextPiece = new Timer(this::onPieceDue);

    /** A piece that is played again after a seek spares the origin nothing, so it counts once. */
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
        this.feed = scenario.playback().bufferMillis() > 0
                ? new Feed.Reading(peer, scenario)
                : new Feed.Telling(peer, scenario);
        this.random = new SeededRandom(viewer.seed());
        this.onFinished = onFinished;
        this.waitingSince = world.agenda.now();
    }

    void arrive() {
        peer.join(this::onProgress);
        feed.onMoved(0, false, true);
        scenario.playback().startMillis().ifPresent(delay -> world.agenda.after(delay, this::resume));
    }

    Peer peer() {
        return peer;
    }

    /** The run ends before this viewer has. All that it had still to play counts as late. */
    void giveUp() {
        if (state != State.FINISHED) {
            int left = Math.min(scenario.title().pieces() - piece, viewer.piecesWatched() - piecesDue);
            piecesDue += left;
            piecesLate += left;
            countWait();
            finish(false);
        }
    }

    private void onProgress() {
        boolean mayStart = peer.mayPlay() && scenario.playback().startMillis().isEmpty();
        boolean mayGoOn = state == State.STARTING ? mayStart : state == State.STALLED || state == State.SEEKING;
        if (mayGoOn && peer.held.get(piece)) {
            resume();
        }
        if (state != State.FINISHED) {
            feed.onProgress(piece);
            leaveIfDownloaded();
        }
    }

    private void resume() {
        boolean wasStalled = state == State.STALLED;
        countWait();
        state = State.PLAYING;
        feed.onMoved(piece, true, false);
        play(wasStalled);
    }

    private void countWait() {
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
        boolean there = peer.held.get(piece);
        if (!there && scenario.playback().late() == Scenario.Playback.Late.STALL) {
            pause(State.STALLED);
            return;
        }
        piecesDue++;
        piecesLate += there && !afterAStall ? 0 : 1;
        if (there && !played.get(piece)) {
            played.set(piece);
            bytesPlayed += world.lengthOf(piece);
        }
        int millis = scenario.title().startMillis(piece + 1) - scenario.title().startMillis(piece);
        world.agenda.set(nextPiece, world.agenda.now() + millis * Agenda.MICROS_PER_MILLI);
    }

    private void pause(State reason) {
        state = reason;
        waitingSince = world.agenda.now();
        feed.onMoved(piece, false, reason == State.SEEKING);
    }

    /** The viewer goes on watching what it has, alone. */
    private void leaveIfDownloaded() {
        boolean mayLeave = scenario.habits().leave() == Scenario.Habits.Leave.DOWNLOADED && state == State.PLAYING;
        if (mayLeave && !leaving && hasAllThatItWillGet()) {
            leaving = true;
            world.agenda.after(viewer.lingerMillis(), peer::leave);
        }
    }

    /** An engine also rests while its player does, so for one that stalls only the pieces themselves can tell. */
    private boolean hasAllThatItWillGet() {
        return scenario.playback().late() == Scenario.Playback.Late.SKIP
                ? peer.engine.isComplete()
                : peer.held.nextClearBit(piece) >= scenario.title().pieces();
    }

    private void finish(boolean byItself) {
        state = State.FINISHED;
        world.agenda.cancel(nextPiece);
        if (!leaving) {
            world.agenda.after(viewer.lingerMillis(), peer::leave);
        }
        onFinished.accept(new Outcome(
                viewer.group().name(),
                viewer.measured(),
                byItself,
                startupMicros / Agenda.MICROS_PER_SECOND,
                stalledMicros / Agenda.MICROS_PER_SECOND,
                seeks,
                seekingMicros / Agenda.MICROS_PER_SECOND,
                piecesDue,
                piecesLate,
                bytesPlayed));
    }
}
