package dev.headwater.server.media.internal.format;

import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.MediaFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.Set;

/**
 * A file format that holds the audio and video samples themselves, such as MP4. A format overrides only what it can
 * read. A file that no format can time is still published, with a {@link ConstantRateTimeline}.
 */
public interface ContainerFormat {
    /** Returns whether a file that begins with these bytes is in this format. It must not consume them. */
    boolean recognises(ByteBuffer start);

    /** Times a file that is a whole title by itself. Returns empty if this format's reader cannot do that. */
    default Optional<Inspection> inspect(MediaFiles files, String path) throws IOException {
        return Optional.empty();
    }

    /** Reads the file's seek index. DASH needs it when a representation is a single file. */
    default FileIndex readIndex(MediaFiles files, String path) throws IOException {
        return FileIndex.NONE;
    }

    /** Throws {@link FormatException} if the file is truncated. */
    default void checkNotTruncated(MediaFiles files, String path) throws IOException {}

    /** The extensions of the segments that a manifest's reader must refuse when they are empty or truncated. */
    default Set<String> checkedSegmentExtensions() {
        return Set.of();
    }
}
