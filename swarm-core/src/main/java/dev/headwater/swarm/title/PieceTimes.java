package dev.headwater.swarm.title;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A timeline indexed by piece: when each piece plays, and in which track. It is immutable, so many engines can share
 * one.
 */
public final class PieceTimes {
    private static final int UNTIMED = -1;
    private static final int MAX_POSITION_PIECE_MILLIS = 60_000;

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
        // The last track is indexed first, so that a piece which several tracks share ends up with the first track's
        // times.
        for (int index = timeline.tracks().size() - 1; index >= 0; index--) {
            indexTrack(index, timeline.tracks().get(index).cues());
        }
        this.orders = IntStream.range(0, millisPerPiece.length)
                .mapToObj(index -> merge(List.of(index)))
                .toList();
    }

    private void indexTrack(int index, List<Timeline.Cue> cues) {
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

    /**
     * Whether the piece has a playing time. Playlists and indexes have none, and are fetched only when a reader asks.
     */
    public boolean isTimed(int piece) {
        return track[piece] != UNTIMED;
    }

    /**
     * Whether a read of this piece shows where the viewer is. It does not if the piece plays for very long, as a film's
     * subtitles do.
     */
    public boolean tellsPosition(int piece) {
        return isTimed(piece) && endMillis[piece] - startMillis[piece] <= MAX_POSITION_PIECE_MILLIS;
    }

    public int startMillis(int piece) {
        return startMillis[piece];
    }

    /** When the next later piece of its track begins to play. */
    public int endMillis(int piece) {
        return endMillis[piece];
    }

    public int trackOf(int piece) {
        return track[piece];
    }

    /** The average playing time of the pieces in this piece's track. */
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
