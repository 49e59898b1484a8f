package dev.headwater.swarm.title;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** A timeline turned round, to look up by piece. It never changes, so many engines can share one. */
public final class PieceTimes {
    private static final int UNTIMED = -1;
    private static final int LONGEST_TELLING_MILLIS = 60_000;

    private final Timeline timeline;
    private final int[] startMillis;
    private final int[] endMillis;
    private final int[] track;
    private final double[] millisPerPiece;
    private final List<PlayingOrder> orders;
    private final Ladders ladders;

    public PieceTimes(Timeline timeline, int pieceCount) {
        this.timeline = timeline;
        this.ladders = new Ladders(timeline);
        this.startMillis = new int[pieceCount];
        this.endMillis = new int[pieceCount];
        this.track = new int[pieceCount];
        this.millisPerPiece = new double[timeline.tracks().size()];
        Arrays.fill(track, UNTIMED);
        // Backwards, so that a piece which several tracks share is timed by the first of them.
        for (int index = timeline.tracks().size() - 1; index >= 0; index--) {
            enter(index, timeline.tracks().get(index).cues());
        }
        this.orders = IntStream.range(0, millisPerPiece.length)
                .mapToObj(index -> merge(List.of(index)))
                .toList();
    }

    private void enter(int index, List<Timeline.Cue> cues) {
        millisPerPiece[index] = (double) timeline.durationMillis() / Math.max(1, cues.size());
        int start = timeline.durationMillis();
        int end = start;
        for (int i = cues.size() - 1; i >= 0; i--) {
            Timeline.Cue cue = cues.get(i);
            if (cue.startMillis() < start) {
                end = start;
                start = cue.startMillis();
            }
            track[cue.piece()] = index;
            startMillis[cue.piece()] = start;
            endMillis[cue.piece()] = end;
        }
    }

    public Ladders ladders() {
        return ladders;
    }

    public int pieceCount() {
        return track.length;
    }

    /** Playlists, indexes and the like have no time. They are fetched when a reader asks, and not before. */
    public boolean isTimed(int piece) {
        return track[piece] != UNTIMED;
    }

    /** A read of a piece that plays for very long, such as a film's subtitles, says nothing of where the viewer is. */
    public boolean tellsPosition(int piece) {
        return isTimed(piece) && endMillis[piece] - startMillis[piece] <= LONGEST_TELLING_MILLIS;
    }

    public int startMillis(int piece) {
        return startMillis[piece];
    }

    /** When the track's next pieces take over. */
    public int endMillis(int piece) {
        return endMillis[piece];
    }

    public int trackOf(int piece) {
        return track[piece];
    }

    /** How long a piece of this one's track plays, on average. */
    public double playMillis(int piece) {
        return isTimed(piece) ? millisPerPiece[track[piece]] : 0;
    }

    public int durationMillis() {
        return timeline.durationMillis();
    }

    public PlayingOrder playingOrder(int track) {
        return orders.get(track);
    }

    public PlayingOrder playingOrder(Collection<Integer> tracks) {
        return tracks.size() == 1 ? playingOrder(tracks.iterator().next()) : merge(tracks);
    }

    private PlayingOrder merge(Collection<Integer> tracks) {
        int[] pieces = tracks.stream()
                .flatMap(index -> timeline.tracks().get(index).cues().stream())
                .map(Timeline.Cue::piece)
                .distinct()
                .sorted(Comparator.comparingInt(this::startMillis))
                .mapToInt(Integer::intValue)
                .toArray();
        return new PlayingOrder(pieces, this);
    }
}
