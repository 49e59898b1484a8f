package dev.headwater.loadtest.player;

import dev.headwater.loadtest.player.Score.State;
import dev.headwater.swarm.random.SeededRandom;
import java.util.BitSet;
import java.util.List;

/**
 * A player's clock and buffer. It does no I/O: it says which part to fetch and when to be woken, and is told what came.
 * The time that it is told may be late, and it still places each event at its true moment.
 *
 * <pre>
 * STARTING to PLAYING   when all that is needed at the start is there, or a fixed delay is over
 * PLAYING  to STALLED   at a part that is lacking, unless it skips; and back when the part is whole
 * PLAYING  to SEEKING   by chance; and back when all that is needed there has come
 * PLAYING  to FINISHED  at the end of the title, or where the viewer quits
 * </pre>
 */
final class Playback {

    static final int NOTHING = -1;
    static final long NEVER = Long.MAX_VALUE;

    private final Programme programme;
    private final List<Programme.Part> parts;
    private final Habits habits;
    private final SeededRandom random;
    private final BitSet played = new BitSet();
    private State state = State.STARTING;
    private long bufferMillis;
    private long at;
    private long positionMillis;
    private long watchedMillis;
    private long seekAtWatched;
    /** The first part that has not come, and how many of its pieces have. */
    private int next;

    private int piecesOfNext;
    /** The first part whose moment has not come. */
    private int due;

    private long startupMillis;
    private long stalledMillis;
    private long seekingMillis;
    private int stalls;
    private int seeks;
    private int piecesDue;
    private int piecesLate;
    private long bytesPlayed;

    Playback(Programme programme, Habits habits, long now) {
        this.programme = programme;
        this.parts = programme.parts();
        this.habits = habits;
        this.random = new SeededRandom(habits.seed());
        this.bufferMillis = habits.bufferMillis();
        this.at = now;
        this.due = programme.opening();
        drawSeek();
    }

    void advance(long now) {
        while (!state.isOver() && untilNextEvent() <= now - at) {
            pass(untilNextEvent());
            onEvent();
        }
        pass(now - at);
    }

    /** A checked piece of the part that is {@link #wanted}. They come in order. */
    void onPiece() {
        if (++piecesOfNext == parts.get(next).pieces()) {
            if (next < due) {
                countPlayed(next);
            }
            fetchFrom(next + 1);
            boolean mayGoOn = state != State.STARTING || habits.startMillis().isEmpty();
            if (mayGoOn && !state.isOver() && bufferedUpTo() > positionMillis) {
                state = State.PLAYING;
            }
        }
    }

    /** The part that the player would be fetching now, or {@link #NOTHING}. */
    int wanted() {
        boolean hasRoom = next < parts.size() && parts.get(next).startMillis() - positionMillis <= bufferMillis;
        return hasRoom && !state.isOver() ? next : NOTHING;
    }

    int piecesOfWanted() {
        return piecesOfNext;
    }

    /** When something changes unless a piece comes first. */
    long nextWakeUp() {
        long until = untilNextEvent();
        if (state == State.PLAYING && wanted() == NOTHING && next < parts.size()) {
            until = Math.min(until, parts.get(next).startMillis() - positionMillis - bufferMillis);
        }
        return until == NEVER ? NEVER : at + until;
    }

    /** Reads all the rest at once, and seeks no more. */
    void readToTheEnd() {
        bufferMillis = Integer.MAX_VALUE;
        seekAtWatched = NEVER;
    }

    /** What has still to be read, if the viewer stays where it is. */
    List<Programme.Part> unread() {
        return parts.subList(next, parts.size());
    }

    /** All that it had still to play counts as late. */
    void giveUp() {
        long endMillis = positionMillis + Math.min(programme.durationMillis(), habits.quitMillis() - watchedMillis);
        int left = parts.subList(due, parts.size()).stream()
                .filter(part -> part.startMillis() < endMillis)
                .mapToInt(Programme.Part::pieces)
                .sum();
        piecesDue += left;
        piecesLate += left;
        stop();
    }

    void stop() {
        state = state.isOver() ? state : State.UNFINISHED;
    }

    long bufferedMillis() {
        return Math.max(0, Math.min(programme.durationMillis(), bufferedUpTo()) - positionMillis);
    }

    Score score() {
        return new Score(
                state,
                positionMillis,
                startupMillis,
                stalls,
                stalledMillis,
                seeks,
                seekingMillis,
                piecesDue,
                piecesLate,
                bytesPlayed);
    }

    private long untilNextEvent() {
        if (state == State.STARTING && habits.startMillis().isPresent()) {
            return habits.startMillis().getAsLong() - startupMillis;
        }
        if (state != State.PLAYING) {
            return NEVER;
        }
        long boundary = due < parts.size() ? parts.get(due).startMillis() : programme.durationMillis();
        return Math.max(
                0, Math.min(boundary - positionMillis, Math.min(habits.quitMillis(), seekAtWatched) - watchedMillis));
    }

    private void pass(long millis) {
        at += millis;
        positionMillis += state == State.PLAYING ? millis : 0;
        watchedMillis += state == State.PLAYING ? millis : 0;
        startupMillis += state == State.STARTING ? millis : 0;
        stalledMillis += state == State.STALLED ? millis : 0;
        seekingMillis += state == State.SEEKING ? millis : 0;
    }

    private void onEvent() {
        if (state == State.STARTING) {
            state = State.PLAYING;
        } else if (watchedMillis >= habits.quitMillis()
                || (due == parts.size() && positionMillis >= programme.durationMillis())) {
            state = State.FINISHED;
        } else if (watchedMillis >= seekAtWatched) {
            seek();
        } else {
            onPartDue();
        }
    }

    private void onPartDue() {
        int lacking = due < next ? 0 : parts.get(due).pieces() - (due == next ? piecesOfNext : 0);
        piecesDue += parts.get(due).pieces();
        piecesLate += lacking;
        if (lacking == 0) {
            countPlayed(due);
        }
        due++;
        if (lacking > 0 && !habits.skipsLateParts()) {
            state = State.STALLED;
            stalls++;
        } else if (lacking > 0 && next >= programme.opening()) {
            fetchFrom(due);
        }
    }

    private void seek() {
        int timed = parts.size() - programme.opening();
        positionMillis = parts.get(programme.opening() + random.nextInt(timed)).startMillis();
        due = programme.opening();
        while (parts.get(due).endMillis() <= positionMillis && parts.get(due).startMillis() < positionMillis) {
            due++;
        }
        fetchFrom(next < programme.opening() ? 0 : due);
        state = State.SEEKING;
        seeks++;
        drawSeek();
    }

    private void drawSeek() {
        double gap = -Math.log(1 - random.nextDouble()) * programme.durationMillis() / habits.seeks();
        seekAtWatched = habits.seeks() == 0 || gap > Integer.MAX_VALUE ? NEVER : watchedMillis + 1 + (long) gap;
    }

    private void fetchFrom(int part) {
        next = part == programme.opening() ? due : part;
        piecesOfNext = 0;
    }

    private long bufferedUpTo() {
        return next < programme.opening()
                ? 0
                : next < parts.size() ? parts.get(next).startMillis() : NEVER;
    }

    private void countPlayed(int part) {
        bytesPlayed += played.get(part) ? 0 : programme.lengthOf(parts.get(part));
        played.set(part);
    }
}
