package dev.headwater.loadtest.player;

import dev.headwater.loadtest.player.Score.State;
import dev.headwater.swarm.random.SeededRandom;
import java.util.BitSet;
import java.util.List;

/**
 * A model of a player's clock and buffer. It does no I/O: it says which part (segment) to fetch and when to be called
 * next, and is told what has arrived. If it is called late, it still accounts for each event at the time that it was
 * due.
 *
 * <pre>
 * STARTING to PLAYING   when everything needed at the start has arrived, or a fixed delay is over
 * PLAYING  to STALLED   at a missing part, unless it skips; and back when the part is complete
 * PLAYING  to SEEKING   at random; and back when everything needed at the new position has arrived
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
    private long clockMillis;
    private long positionMillis;
    private long watchedMillis;
    private long nextSeekAtWatchedMillis;
    /** The first part that has not arrived in full. */
    private int nextToFetch;

    /** How many pieces of that part have arrived. */
    private int piecesReceived;
    /** The first part that playback has not reached. */
    private int nextToPlay;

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
        this.clockMillis = now;
        this.nextToPlay = programme.opening();
        scheduleNextSeek();
    }

    /** Moves the clock forward, and handles each event that falls due on the way. */
    void advance(long now) {
        while (!state.isOver() && untilNextEvent() <= now - clockMillis) {
            elapse(untilNextEvent());
            onEvent();
        }
        elapse(now - clockMillis);
    }

    /** Records a verified piece of the part that is {@link #wanted}. Pieces arrive in order. */
    void onPiece() {
        if (++piecesReceived == parts.get(nextToFetch).pieces()) {
            if (nextToFetch < nextToPlay) {
                countPlayed(nextToFetch);
            }
            fetchFrom(nextToFetch + 1);
            boolean mayPlay = state != State.STARTING || habits.startMillis().isEmpty();
            if (mayPlay && !state.isOver() && bufferedUpTo() > positionMillis) {
                state = State.PLAYING;
            }
        }
    }

    /** The part that the player would be fetching now, or {@link #NOTHING}. */
    int wanted() {
        boolean hasRoom =
                nextToFetch < parts.size() && parts.get(nextToFetch).startMillis() - positionMillis <= bufferMillis;
        return hasRoom && !state.isOver() ? nextToFetch : NOTHING;
    }

    int piecesOfWanted() {
        return piecesReceived;
    }

    /** The time of the next event, unless a piece arrives first. */
    long nextWakeUp() {
        long until = untilNextEvent();
        if (state == State.PLAYING && wanted() == NOTHING && nextToFetch < parts.size()) {
            until = Math.min(until, parts.get(nextToFetch).startMillis() - positionMillis - bufferMillis);
        }
        return until == NEVER ? NEVER : clockMillis + until;
    }

    /** Lifts the limit on the buffer, so that the rest of the title is read at once. The viewer makes no more seeks. */
    void readToTheEnd() {
        bufferMillis = Integer.MAX_VALUE;
        nextSeekAtWatchedMillis = NEVER;
    }

    /** The parts that remain to be read if the viewer does not seek. */
    List<Programme.Part> unread() {
        return parts.subList(nextToFetch, parts.size());
    }

    /** Ends playback after waiting too long. Every piece that the viewer had still to play counts as late. */
    void giveUp() {
        long endMillis = positionMillis + Math.min(programme.durationMillis(), habits.quitMillis() - watchedMillis);
        int left = parts.subList(nextToPlay, parts.size()).stream()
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
        long boundary = nextToPlay < parts.size() ? parts.get(nextToPlay).startMillis() : programme.durationMillis();
        return Math.max(
                0,
                Math.min(
                        boundary - positionMillis,
                        Math.min(habits.quitMillis(), nextSeekAtWatchedMillis) - watchedMillis));
    }

    private void elapse(long millis) {
        clockMillis += millis;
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
                || (nextToPlay == parts.size() && positionMillis >= programme.durationMillis())) {
            state = State.FINISHED;
        } else if (watchedMillis >= nextSeekAtWatchedMillis) {
            seek();
        } else {
            onPartDue();
        }
    }

    private void onPartDue() {
        int missing = nextToPlay < nextToFetch
                ? 0
                : parts.get(nextToPlay).pieces() - (nextToPlay == nextToFetch ? piecesReceived : 0);
        piecesDue += parts.get(nextToPlay).pieces();
        piecesLate += missing;
        if (missing == 0) {
            countPlayed(nextToPlay);
        }
        nextToPlay++;
        if (missing > 0 && !habits.skipsLateParts()) {
            state = State.STALLED;
            stalls++;
        } else if (missing > 0 && nextToFetch >= programme.opening()) {
            fetchFrom(nextToPlay);
        }
    }

    private void seek() {
        int timed = parts.size() - programme.opening();
        positionMillis = parts.get(programme.opening() + random.nextInt(timed)).startMillis();
        nextToPlay = programme.opening();
        while (parts.get(nextToPlay).endMillis() <= positionMillis
                && parts.get(nextToPlay).startMillis() < positionMillis) {
            nextToPlay++;
        }
        fetchFrom(nextToFetch < programme.opening() ? 0 : nextToPlay);
        state = State.SEEKING;
        seeks++;
        scheduleNextSeek();
    }

    private void scheduleNextSeek() {
        double gap = -Math.log(1 - random.nextDouble()) * programme.durationMillis() / habits.seeks();
        nextSeekAtWatchedMillis =
                habits.seeks() == 0 || gap > Integer.MAX_VALUE ? NEVER : watchedMillis + 1 + (long) gap;
    }

    private void fetchFrom(int part) {
        nextToFetch = part == programme.opening() ? nextToPlay : part;
        piecesReceived = 0;
    }

    private long bufferedUpTo() {
        return nextToFetch < programme.opening()
                ? 0
                : nextToFetch < parts.size() ? parts.get(nextToFetch).startMillis() : NEVER;
    }

    private void countPlayed(int part) {
        bytesPlayed += played.get(part) ? 0 : programme.lengthOf(parts.get(part));
        played.set(part);
    }
}
