package dev.headwater.server.media.internal.format;

import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.MediaFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/**
 * Hands a file to the container format that recognises it. Manifest formats reach containers only through this class,
 * so no format's package imports another's.
 */
public final class Containers {
    private final List<ContainerFormat> formats;

    public Containers(ContainerFormat... formats) {
        this.formats = List.of(formats);
    }

    /** Times a file that is a whole title by itself. Returns empty if no format can. */
    public Optional<Inspection> inspect(MediaFiles files, String path) throws IOException {
        Optional<ContainerFormat> format = formatOf(files, path);
        return format.isPresent() ? format.get().inspect(files, path) : Optional.empty();
    }

    /** Reads a file's seek index, which has no subsegments if the file has none or its format is unknown. */
    public FileIndex readIndex(MediaFiles files, String path) throws IOException {
        Optional<ContainerFormat> format = formatOf(files, path);
        return format.isPresent() ? format.get().readIndex(files, path) : FileIndex.NONE;
    }

    /** Refuses a truncated file. A file of an unknown format passes. */
    public void checkNotTruncated(MediaFiles files, String path) throws IOException {
        Optional<ContainerFormat> format = formatOf(files, path);
        if (format.isPresent()) {
            format.get().checkNotTruncated(files, path);
        }
    }

    /** Returns whether a segment with this name must be refused when it is empty or truncated. */
    boolean checksSegment(String path) {
        String extension = FileNames.extension(path);
        return formats.stream()
                .anyMatch(format -> format.checkedSegmentExtensions().contains(extension));
    }

    private Optional<ContainerFormat> formatOf(MediaFiles files, String path) throws IOException {
        ByteBuffer start = files.start(path);
        return formats.stream().filter(format -> format.recognises(start)).findFirst();
    }
}
