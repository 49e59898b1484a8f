package dev.headwater.cli.catalog;

import dev.headwater.server.media.Inspector;
import dev.headwater.server.media.Limits;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.TitlePath;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The files under a folder, by the paths that they would have in a title. */
final class LocalFiles implements MediaFiles, Closeable {
    private final Path folder;
    private final Map<String, LocalTitle.File> known = new HashMap<>();
    private final boolean isListed;
    private String openPath = "";
    private @Nullable FileChannel open;

    private LocalFiles(Path folder, boolean isListed) {
        this.folder = folder;
        this.isListed = isListed;
    }

    /** Lists all files under a folder, except hidden ones. */
    static LocalFiles allIn(Path folder) throws IOException {
        LocalFiles files = new LocalFiles(folder, true);
        Files.walkFileTree(folder, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, files.new Lister());
        return files;
    }

    /** Looks each file up only when it is asked for, because the folder may hold many unrelated files. */
    static LocalFiles asNamedFrom(Path folder) {
        return new LocalFiles(folder, false);
    }

    /** Returns the paths of the files that have been found so far. */
    Set<String> paths() {
        return known.keySet();
    }

    LocalTitle.File get(String path) {
        return find(path).orElseThrow();
    }

    @Override
    public OptionalLong lengthOf(String path) {
        return find(path).map(file -> OptionalLong.of(file.length())).orElse(OptionalLong.empty());
    }

    @Override
    public ByteBuffer read(String path, long offset, int length) throws IOException {
        if (open == null || !path.equals(openPath)) {
            close();
            open = FileChannel.open(get(path).location());
            openPath = path;
        }
        return MediaFiles.readFully(open, offset, ByteBuffer.allocate(length));
    }

    @Override
    public void close() throws IOException {
        if (open != null) {
            open.close();
            open = null;
        }
    }

    private Optional<LocalTitle.File> find(String path) {
        return Optional.ofNullable(isListed ? known.get(path) : known.computeIfAbsent(path, this::locate));
    }

    /** Finds a file. Each name in its path may be stored in decomposed Unicode (NFD), as macOS does. */
    private LocalTitle.@Nullable File locate(String path) {
        try {
            Path location = folder.resolve(path);
            if (!Files.isRegularFile(location)) {
                location = folder;
                for (String name : path.split("/", -1)) {
                    Path composed = location.resolve(name);
                    location = Files.exists(composed)
                            ? composed
                            : location.resolve(Normalizer.normalize(name, Normalizer.Form.NFD));
                }
            }
            return Files.isRegularFile(location)
                    ? new LocalTitle.File(path, location, location.toFile().length())
                    : null;
        } catch (InvalidPathException noSuchName) {
            return null;
        }
    }

    private final class Lister extends SimpleFileVisitor<Path> {
        @Override
        public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes) {
            return Inspector.isHidden(nameOf(directory)) ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
        }

        @Override
        public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
            String name = nameOf(file);
            if (attributes.isRegularFile()
                    && !Inspector.isHidden(name)
                    && known.put(name, new LocalTitle.File(name, file, attributes.size())) != null) {
                throw new FormatException(
                        "two files are both named " + name + ", with their accents stored differently");
            }
            Limits.checkSize(known.size(), 0);
            return FileVisitResult.CONTINUE;
        }

        @Override
        public FileVisitResult visitFileFailed(Path file, IOException failure) throws IOException {
            return Inspector.isHidden(nameOf(file)) ? FileVisitResult.CONTINUE : super.visitFileFailed(file, failure);
        }

        private String nameOf(Path path) {
            return TitlePath.normalize(folder.relativize(path).toString());
        }
    }
}
