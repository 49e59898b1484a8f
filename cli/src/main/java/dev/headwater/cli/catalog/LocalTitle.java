package dev.headwater.cli.catalog;

import static java.util.Objects.requireNonNull;

import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.Inspector;
import dev.headwater.server.media.Limits;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.title.TitleFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.text.Normalizer;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A title on the publisher's disk. It goes through the server's own inspection before a byte is sent, so that a bad
 * file is refused at once, and so that a playlist brings along just the files that it names.
 */
public final class LocalTitle {
    private final SortedMap<String, Path> files;
    private final String entry;
    private final long bytes;

    private LocalTitle(SortedMap<String, Path> files, String entry) throws IOException {
        this.files = files;
        this.entry = entry;
        long total = 0;
        for (Map.Entry<String, Path> file : files.entrySet()) {
            if (!Files.isReadable(file.getValue())) {
                throw new AccessDeniedException(file.getValue().toString());
            }
            total += new TitleFile(file.getKey(), Files.size(file.getValue())).length();
        }
        Limits.checkSize(files.size(), total);
        this.bytes = total;
    }

    /** Reads a folder, with all that is in it, or a file, with all that it names. {@code entry} applies to a folder. */
    public static LocalTitle at(Path path, @Nullable String entry) throws IOException {
        if (Files.readAttributes(path, BasicFileAttributes.class).isDirectory()) {
            SortedMap<String, Path> files = walk(path);
            OnDisk media = new OnDisk(name -> Optional.ofNullable(files.get(name)));
            String chosen = entry != null
                    ? TitlePath.normalize(entry.replaceFirst("^\\./", ""))
                    : findEntry(path, media, files.keySet());
            return new LocalTitle(files, Inspector.inspect(media, chosen).entry());
        }
        if (entry != null) {
            throw new FormatException("--entry picks a file in a folder, and " + path + " is not one");
        }
        Path folder = requireNonNull(path.toAbsolutePath().getParent());
        OnDisk media = new OnDisk(name -> locate(folder, name));
        Inspection inspection =
                Inspector.inspect(media, TitlePath.normalize(path.getFileName().toString()));
        SortedMap<String, Path> files = new TreeMap<>();
        inspection
                .referenced()
                .forEach(name -> files.put(name, locate(folder, name).orElseThrow()));
        return new LocalTitle(files, inspection.entry());
    }

    SortedMap<String, Path> files() {
        return files;
    }

    String entry() {
        return entry;
    }

    long bytes() {
        return bytes;
    }

    private static String findEntry(Path folder, MediaFiles media, Set<String> names) throws IOException {
        try {
            return Inspector.findEntry(media, names);
        } catch (FormatException e) {
            throw new FormatException(folder + ": " + e.getMessage(), e);
        }
    }

    private static SortedMap<String, Path> walk(Path folder) throws IOException {
        SortedMap<String, Path> files = new TreeMap<>();
        Files.walkFileTree(folder, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes) {
                return Inspector.isHidden(nameOf(directory)) ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                String name = nameOf(file);
                if (attributes.isRegularFile() && !Inspector.isHidden(name) && files.put(name, file) != null) {
                    throw new FormatException(
                            "two files are both named " + name + ", with their accents stored differently");
                }
                Limits.checkSize(files.size(), 0);
                return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException failure) throws IOException {
                return Inspector.isHidden(nameOf(file))
                        ? FileVisitResult.CONTINUE
                        : super.visitFileFailed(file, failure);
            }

            private String nameOf(Path path) {
                return TitlePath.normalize(folder.relativize(path).toString());
            }
        });
        return files;
    }

    private static Optional<Path> locate(Path folder, String name) {
        return Stream.of(name, Normalizer.normalize(name, Normalizer.Form.NFD))
                .map(folder::resolve)
                .filter(Files::isRegularFile)
                .findFirst();
    }

    private record OnDisk(Function<String, Optional<Path>> locator) implements MediaFiles {
        @Override
        public OptionalLong lengthOf(String path) {
            return locator.apply(path).stream()
                    .mapToLong(file -> file.toFile().length())
                    .findFirst();
        }

        @Override
        public ByteBuffer read(String path, long offset, int length) throws IOException {
            try (FileChannel file = FileChannel.open(locator.apply(path).orElseThrow())) {
                return MediaFiles.readFully(file, offset, ByteBuffer.allocate(length));
            }
        }
    }
}
