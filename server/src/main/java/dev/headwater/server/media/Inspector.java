package dev.headwater.server.media;

import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The way in to this package: finds a folder's entry, and reads an entry by what it holds, whatever its name. */
public final class Inspector {
    private static final int SNIFFED_BYTES = 64;
    private static final Set<String> PLAYLIST_ENDINGS = Set.of("m3u8", "m3u");
    private static final Set<String> MOVIE_ENDINGS = Set.of("mp4", "m4v", "m4a", "mov");

    private Inspector() {}

    /** Throws {@link FormatException}, naming the file, where the title would not play. */
    public static Inspection inspect(MediaFiles files, String entry) throws IOException {
        long length = files.lengthOf(entry)
                .orElseThrow(() -> new FormatException("the entry " + entry + " is not among the files"));
        if (length == 0) {
            throw new FormatException(entry + " is empty");
        }
        ByteBuffer start = files.read(entry, 0, (int) Math.min(length, SNIFFED_BYTES));
        if (Mp4Inspector.recognises(start)) {
            return new Mp4Inspector(files, entry, length).inspect();
        }
        if (Playlist.recognises(start) || PLAYLIST_ENDINGS.contains(ending(entry))) {
            return new HlsInspector(files).inspect(entry);
        }
        throw new FormatException(entry + " is neither an MP4 file nor an HLS playlist");
    }

    /** The playlist that no other names; without playlists, the only MP4 file. */
    public static String findEntry(MediaFiles files, Collection<String> paths) throws IOException {
        Set<String> playlists = withEnding(paths, PLAYLIST_ENDINGS);
        if (playlists.isEmpty() && !withEnding(paths, Set.of("mpd")).isEmpty()) {
            throw new FormatException("this is a DASH package; Headwater takes HLS and MP4");
        }
        Set<String> candidates = new TreeSet<>(playlists.isEmpty() ? withEnding(paths, MOVIE_ENDINGS) : playlists);
        for (String playlist : playlists) {
            candidates.removeAll(HlsInspector.playlistsNamedBy(files, playlist));
        }
        if (candidates.isEmpty() && paths.size() == 1) {
            return paths.iterator().next();
        }
        if (candidates.isEmpty()) {
            throw new FormatException("found no HLS playlist (.m3u8) or MP4 file to start from");
        }
        if (candidates.size() > 1) {
            String some = candidates.stream().limit(5).collect(Collectors.joining(", "));
            throw new FormatException("which file should a player open? Name one as the entry (--entry): " + some
                    + (candidates.size() > 5 ? ", ..." : ""));
        }
        return candidates.iterator().next();
    }

    /** The key files of all playlists among the paths, even those that the entry does not lead to. */
    public static Set<String> keysNamedIn(MediaFiles files, Collection<String> paths) throws IOException {
        Set<String> keys = new HashSet<>();
        for (String path : withEnding(paths, PLAYLIST_ENDINGS)) {
            Playlist.read(files, path)
                    .keyUris()
                    .forEach(line -> References.resolve(line).ifPresent(keys::add));
        }
        return keys;
    }

    /** Whether a path has a part that starts with a dot, such as {@code .DS_Store}, or is litter from a Mac's zip. */
    public static boolean isHidden(String path) {
        return Arrays.stream(path.split("/"))
                .anyMatch(name -> name.equals("__MACOSX") || (name.startsWith(".") && !name.equals("..")));
    }

    /** A path's extension, in lower case. */
    public static String ending(String path) {
        return path.substring(path.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    }

    private static Set<String> withEnding(Collection<String> paths, Set<String> endings) {
        return paths.stream()
                .filter(path -> endings.contains(ending(path)))
                .collect(Collectors.toCollection(TreeSet::new));
    }
}
