package dev.headwater.server.media;

import dev.headwater.server.media.internal.EntryReader;
import dev.headwater.server.media.internal.Formats;
import dev.headwater.server.media.internal.TitleFolder;
import dev.headwater.server.media.internal.format.FileNames;
import java.io.IOException;
import java.util.Collection;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Checks a title's files, and finds out which bytes play when. A title's entry is the file that a player opens. Its
 * format is judged by its content first, and by its name second.
 */
public final class Inspector {
    /** Files that macOS and Windows create and hide, although their names do not start with a dot. */
    private static final Set<String> SYSTEM_FILES = Set.of("__MACOSX", "Thumbs.db", "desktop.ini", "Icon\r");

    private Inspector() {}

    /** Tells how long a file plays. It is asked only about a file that is neither MP4, HLS nor DASH. */
    @FunctionalInterface
    public interface Durations {
        Durations UNKNOWN = path -> OptionalLong.empty();

        OptionalLong millisOf(String path) throws IOException;
    }

    public static Inspection inspect(MediaFiles files, String entry) throws IOException {
        return inspect(files, entry, Durations.UNKNOWN);
    }

    /** Inspects the entry and the files that it names. If they would not play, a {@link FormatException} says why. */
    public static Inspection inspect(MediaFiles files, String entry, Durations durations) throws IOException {
        return EntryReader.read(files, entry, durations::millisOf);
    }

    /** Inspects all of a folder's files as one title. If {@code entry} is null, {@link #findEntry} chooses it. */
    public static Inspection inspectAll(
            MediaFiles files, Collection<String> paths, @Nullable String entry, Durations durations)
            throws IOException {
        TitleFolder folder = new TitleFolder(files, paths);
        return folder.withOtherEntries(inspect(files, entry != null ? entry : folder.findEntry(), durations));
    }

    /** Refuses a truncated MP4 file. A file of any other format passes. */
    public static void checkNotCutOff(MediaFiles files, String path) throws IOException {
        Formats.CONTAINERS.checkNotTruncated(files, path);
    }

    /** Returns the playlist or manifest that no other one names or, if there is none, the only media file. */
    public static String findEntry(MediaFiles files, Collection<String> paths) throws IOException {
        return new TitleFolder(files, paths).findEntry();
    }

    /** Returns whether any part of a path starts with a dot, or is a system file such as {@code Thumbs.db}. */
    public static boolean isHidden(String path) {
        for (String name : path.split("/", -1)) {
            if (SYSTEM_FILES.contains(name) || (name.startsWith(".") && !name.equals(".."))) {
                return true;
            }
        }
        return false;
    }

    /** Returns a path's extension, in lower case and without the dot. */
    public static String ending(String path) {
        return FileNames.extension(path);
    }
}
