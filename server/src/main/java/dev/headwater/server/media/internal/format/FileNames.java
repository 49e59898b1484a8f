package dev.headwater.server.media.internal.format;

import java.util.Locale;
import java.util.Set;

/**
 * What a file's name suggests about its content.
 *
 * <p>Extensions may be in upper case.
 */
public final class FileNames {
    /** The extensions of audio and video files, including those whose format no reader here understands. */
    public static final Set<String> MEDIA_EXTENSIONS = Set.of(
            "mp4", "m4v", "m4a", "m4b", "mov", "3gp", "webm", "mkv", "mka", "avi", "flv", "wmv", "mpg", "mpeg", "ts",
            "mts", "m2ts", "ogv", "ogg", "opus", "mp3", "flac", "wav");

    private FileNames() {}

    /** Returns a path's extension, in lower case and without the dot. */
    public static String extension(String path) {
        return path.substring(path.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    }
}
