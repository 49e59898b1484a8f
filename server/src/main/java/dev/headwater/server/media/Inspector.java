package dev.headwater.server.media;

import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The way in to this package. It reads an entry by what it holds, whatever its name. */
public final class Inspector {
    static final Set<String> PLAYLIST_ENDINGS = Set.of("m3u8", "m3u");
    static final String MANIFEST_ENDING = "mpd";
    /** Hidden on the systems that make them, though not by their names. */
    private static final Set<String> LITTER = Set.of("__MACOSX", "Thumbs.db", "desktop.ini", "Icon\r");

    private Inspector() {}

    /** Tells how long a file plays. It is asked only about one that is neither MP4, HLS nor DASH. */
    @FunctionalInterface
    public interface Durations {
        Durations UNKNOWN = path -> OptionalLong.empty();

        OptionalLong millisOf(String path) throws IOException;
    }

    public static Inspection inspect(MediaFiles files, String entry) throws IOException {
        return inspect(files, entry, Durations.UNKNOWN);
    }

    /** Throws {@link FormatException}, naming the file, where the title would not play. */
    public static Inspection inspect(MediaFiles files, String entry, Durations durations) throws IOException {
        return inspect(files, entry, durations, new Budget());
    }

    static Inspection inspect(MediaFiles files, String entry, Durations durations, Budget budget) throws IOException {
        long length = files.lengthOf(entry)
                .orElseThrow(() -> new FormatException("the entry " + entry + " is not among the files"));
        if (length == 0) {
            throw new FormatException(entry + " is empty");
        }
        ByteBuffer start = files.start(entry);
        if (Mp4File.recognises(start)) {
            return new Mp4Inspector(files, entry).inspect();
        }
        if (Playlist.recognises(start) || PLAYLIST_ENDINGS.contains(ending(entry))) {
            return new HlsInspector(files, entry, budget).inspect();
        }
        // A camcorder's stream opens with a timestamp, whose first byte may be a '<'.
        if ((Xml.recognises(start) && !Folder.MEDIA_ENDINGS.contains(ending(entry)))
                || ending(entry).equals(MANIFEST_ENDING)) {
            return new DashInspector(files, entry, budget).inspect();
        }
        long given = durations
                .millisOf(entry)
                .orElseThrow(() -> new FormatException(entry + " is neither an MP4 file nor an HLS playlist nor a DASH"
                        + " manifest; if it is another container, give its length with --duration"));
        if (given <= 0) {
            throw new FormatException(entry + ": a duration must be more than 0");
        }
        int millis = Limits.checkedMillis((double) given / 1000, entry);
        return Inspection.ofOneFile(
                entry,
                millis,
                EvenTimes.spans(entry, length, 0, millis),
                List.of(EvenTimes.warning(entry, "is not MP4, HLS or DASH", millis)));
    }

    /** Inspects all of a folder's files as one title. {@code entry} is found if it is null. */
    public static Inspection inspectAll(
            MediaFiles files, Collection<String> paths, @Nullable String entry, Durations durations)
            throws IOException {
        Folder folder = new Folder(files, paths);
        return folder.complete(inspect(files, entry != null ? entry : folder.entry(), durations));
    }

    /** Refuses an MP4 file that is cut off, and passes a file of any other kind. */
    public static void checkNotCutOff(MediaFiles files, String path) throws IOException {
        if (Mp4File.recognises(files.start(path))) {
            new Mp4File(files, path).walk((header, offset) -> {});
        }
    }

    /** The playlist or manifest that no other names; without any, the only media file. */
    public static String findEntry(MediaFiles files, Collection<String> paths) throws IOException {
        return new Folder(files, paths).entry();
    }

    /** Whether a path has a part that starts with a dot, such as {@code .DS_Store}, or is a file manager's litter. */
    public static boolean isHidden(String path) {
        for (String name : path.split("/", -1)) {
            if (LITTER.contains(name) || (name.startsWith(".") && !name.equals(".."))) {
                return true;
            }
        }
        return false;
    }

    /** A path's extension, in lower case. */
    public static String ending(String path) {
        return path.substring(path.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    }
}
