package dev.headwater.swarm.title;

import dev.headwater.swarm.bencode.Bencode;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** For each track, which pieces play when. */
public record Timeline(int durationMillis, List<Track> tracks) {
    public Timeline {
        tracks = List.copyOf(tracks);
    }

    /** A piece, and the first moment of the title that cannot play without it. */
    public record Cue(int piece, int startMillis) {}

    /**
     * Something that a player fetches from start to end: an HLS rendition, a DASH representation, or a whole file.
     *
     * @param setup the pieces that a player reads before it can play any part, such as an MP4's index
     * @param cues the other pieces, in playing order
     */
    public record Track(String name, List<Integer> setup, List<Cue> cues, Rung rung) {
        public Track {
            setup = List.copyOf(setup);
            cues = List.copyOf(cues);
        }

        /** A track that has no alternative. */
        public Track(String name, List<Integer> setup, List<Cue> cues) {
            this(name, setup, cues, Rung.NONE);
        }
    }

    /**
     * Marks a track as one rendition of a bit-rate ladder.
     *
     * @param ladder one of the names in {@link Ladders}
     * @param bytesPerSecond the rendition's average rate
     */
    public record Rung(String ladder, int bytesPerSecond) {
        public static final Rung NONE = new Rung(Ladders.NONE, 0);
    }

    public Dictionary toDictionary() {
        return Dictionary.builder()
                .put("duration", durationMillis)
                .put("tracks", tracks.stream().map(Timeline::encodeTrack).toList())
                .build();
    }

    public static Timeline from(Dictionary encoded, int pieceCount) {
        int durationMillis = encoded.integer("duration", 0, Integer.MAX_VALUE);
        List<Track> tracks = new ArrayList<>();
        for (Bencode item : encoded.list("tracks")) {
            Dictionary track = item.asDictionary();
            List<Integer> pieces = unpack(track.bytes("pieces"), pieceCount - 1);
            List<Integer> starts = unpack(track.bytes("starts"), durationMillis);
            if (pieces.size() != starts.size()
                    || IntStream.range(1, starts.size()).anyMatch(i -> starts.get(i) < starts.get(i - 1))) {
                throw new FormatException("a track needs one start for each piece, in rising order");
            }
            List<Cue> cues = IntStream.range(0, pieces.size())
                    .mapToObj(i -> new Cue(pieces.get(i), starts.get(i)))
                    .toList();
            Rung rendition = track.has("ladder")
                    ? new Rung(track.text("ladder"), track.integer("rate", 0, Integer.MAX_VALUE))
                    : Rung.NONE;
            tracks.add(new Track(track.text("name"), unpack(track.bytes("setup"), pieceCount - 1), cues, rendition));
        }
        return new Timeline(durationMillis, tracks);
    }

    private static Dictionary encodeTrack(Track track) {
        Dictionary.Builder encoded = Dictionary.builder();
        if (!track.rung().equals(Rung.NONE)) {
            encoded.put("ladder", track.rung().ladder())
                    .put("rate", track.rung().bytesPerSecond());
        }
        return encoded.put("name", track.name())
                .put("setup", pack(track.setup()))
                .put("pieces", pack(track.cues().stream().map(Cue::piece).toList()))
                .put("starts", pack(track.cues().stream().map(Cue::startMillis).toList()))
                .build();
    }

    private static Bytes pack(List<Integer> numbers) {
        byte[] packed = new byte[numbers.size() * Integer.BYTES];
        numbers.forEach(ByteBuffer.wrap(packed)::putInt);
        return Bytes.adopt(packed);
    }

    private static List<Integer> unpack(Bytes packed, int greatest) {
        if (packed.length() % Integer.BYTES != 0) {
            throw new FormatException("a track's numbers must have four bytes each");
        }
        List<Integer> numbers = new ArrayList<>();
        ByteBuffer buffer = packed.buffer();
        while (buffer.hasRemaining()) {
            int number = buffer.getInt();
            if (number < 0 || number > greatest) {
                throw new FormatException("a track names a piece or a time outside the title");
            }
            numbers.add(number);
        }
        return numbers;
    }
}
