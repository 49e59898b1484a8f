package dev.headwater.cli.catalog;

import static java.util.Objects.requireNonNull;

import dev.headwater.cli.ffmpeg.Probe;
import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.Inspector;
import dev.headwater.server.media.Limits;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.title.TitleFile;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A title on the publisher's disk. It goes through the server's own inspection before a byte is sent, so that a bad
 * file is refused at once, and so that a playlist brings along just the files that it names.
 */
public final class LocalTitle {
    private final List<File> files;
    private final String entry;
    private final OptionalLong givenMillis;
    private final long bytes;

    /** A file's path in the title, and where it lies. */
    record File(String path, Path location, long length) {}

    private LocalTitle(List<File> files, String entry, OptionalLong givenMillis) throws IOException {
        this.files = files;
        this.entry = entry;
        this.givenMillis = givenMillis;
        long total = 0;
        for (File file : files) {
            if (!Files.isReadable(file.location())) {
                throw new AccessDeniedException(file.location().toString());
            }
            total += new TitleFile(file.path(), file.length()).length();
        }
        Limits.checkSize(files.size(), total);
        Limits.checkPaths(files.stream().mapToLong(file -> file.path().length()).sum());
        this.bytes = total;
    }

    /** Reads a folder, with all that is in it, or a file, with all that it names. {@code entry} applies to a folder. */
    public static LocalTitle at(Path path, @Nullable String entry) throws IOException {
        return at(path, entry, null);
    }

    /** {@code duration} is used for a file that is not MP4, HLS or DASH. If it is null, ffprobe is asked. */
    public static LocalTitle at(Path path, @Nullable String entry, @Nullable Duration duration) throws IOException {
        boolean isFolder = Files.readAttributes(path, BasicFileAttributes.class).isDirectory();
        if (!isFolder && entry != null) {
            throw new FormatException("--entry picks a file in a folder, and " + path + " is not one");
        }
        try (LocalFiles media = isFolder
                ? LocalFiles.allIn(path)
                : LocalFiles.asNamedFrom(requireNonNull(path.toAbsolutePath().getParent()))) {
            String chosen = TitlePath.normalize(
                    isFolder ? entryOf(path, media, entry) : path.getFileName().toString());
            DurationLookup lookup = new DurationLookup(media, duration);
            Inspection inspection = Inspector.inspect(media, chosen, lookup);
            List<File> files = (isFolder ? media.paths() : inspection.referenced())
                    .stream().sorted().map(media::get).toList();
            return new LocalTitle(files, chosen, lookup.millis);
        }
    }

    /** In the order of their paths. */
    List<File> files() {
        return files;
    }

    String entry() {
        return entry;
    }

    /** Returns the duration from --duration or ffprobe. It is empty if the files give their own. */
    OptionalLong givenMillis() {
        return givenMillis;
    }

    long bytes() {
        return bytes;
    }

    private static String entryOf(Path folder, LocalFiles media, @Nullable String named) throws IOException {
        try {
            return named != null ? named.replaceFirst("^\\./", "") : Inspector.findEntry(media, media.paths());
        } catch (FormatException e) {
            throw new FormatException(folder + ": " + e.getMessage(), e);
        }
    }

    /** Takes a duration from --duration or ffprobe, and remembers it, because the server needs it too. */
    private static final class DurationLookup implements Inspector.Durations {
        private final LocalFiles media;
        private final @Nullable Duration given;
        private OptionalLong millis = OptionalLong.empty();

        DurationLookup(LocalFiles media, @Nullable Duration given) {
            this.media = media;
            this.given = given;
        }

        @Override
        public OptionalLong millisOf(String path) throws IOException {
            millis = given != null
                    ? OptionalLong.of(given.toMillis())
                    : Probe.durationMillis(media.get(path).location());
            return millis;
        }
    }
}
