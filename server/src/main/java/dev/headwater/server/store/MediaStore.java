package dev.headwater.server.store;

import dev.headwater.server.media.MediaFiles;
import dev.headwater.swarm.format.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * Stores titles on one server's disk, each in a folder: {@code v1/KEY/content} and {@code v1/KEY/index}. The marker is
 * a file named {@code unsettled} beside them.
 */
public final class MediaStore implements TitleStore {
    private static final String CONTENT = Part.CONTENT.fileName();
    private static final String INDEX = Part.INDEX.fileName();
    private static final String UNSETTLED = "unsettled";

    private final Path root;
    private final Set<UUID> inProgress = ConcurrentHashMap.newKeySet();

    public MediaStore(Path folder) throws IOException {
        this.root = Files.createDirectories(folder.resolve("v1"));
    }

    @Override
    public UUID begin() throws IOException {
        UUID key = UUID.randomUUID();
        Files.createDirectory(folderOf(key));
        unsettle(key);
        return key;
    }

    @Override
    public Path contentOf(UUID key) {
        return folderOf(key).resolve(CONTENT);
    }

    @Override
    public void finish(UUID key, StoredTitle title) throws IOException {
        Path index = Files.write(folderOf(key).resolve(INDEX), title.encode().toArray());
        for (Path written : List.of(contentOf(key), index, folderOf(key), root)) {
            try (FileChannel channel = FileChannel.open(written)) {
                channel.force(true);
            }
        }
    }

    @Override
    public StoredTitle open(UUID key) throws IOException {
        return StoredTitle.decode(Bytes.adopt(Files.readAllBytes(folderOf(key).resolve(INDEX))));
    }

    @Override
    public CompletableFuture<Span> lend(UUID key, long offset, long length) {
        return CompletableFuture.completedFuture(lendAtOnce(key, offset, length).orElseThrow());
    }

    @Override
    public Optional<Span> lendAtOnce(UUID key, long offset, long length) {
        return Optional.of(new Span(contentOf(key), offset, length, () -> {}));
    }

    @Override
    public Reader read(UUID key) throws IOException {
        return new FileReader(Files.size(contentOf(key)), FileChannel.open(contentOf(key)));
    }

    @Override
    public String addressOf(UUID key, Part part) {
        return folderOf(key).resolve(part.fileName()).toString();
    }

    @Override
    public void unsettle(UUID key) throws IOException {
        inProgress.add(key);
        if (Files.isDirectory(folderOf(key))) {
            Files.write(folderOf(key).resolve(UNSETTLED), new byte[0]);
        }
    }

    @Override
    public void settle(UUID key, boolean keep) throws IOException {
        if (!keep) {
            Files.deleteIfExists(contentOf(key));
            Files.deleteIfExists(folderOf(key).resolve(INDEX));
        }
        Files.deleteIfExists(folderOf(key).resolve(UNSETTLED));
        if (!keep) {
            Files.deleteIfExists(folderOf(key));
        }
        inProgress.remove(key);
    }

    /** Only one server uses the folder, so any marker that this process did not write was left by an earlier run. */
    @Override
    public List<UUID> abandoned() throws IOException {
        return unsettled().stream().filter(key -> !inProgress.contains(key)).toList();
    }

    public List<UUID> unsettled() throws IOException {
        try (Stream<Path> folders = Files.list(root)) {
            return folders.filter(folder -> Files.exists(folder.resolve(UNSETTLED)))
                    .map(folder -> UUID.fromString(folder.getFileName().toString()))
                    .toList();
        }
    }

    private Path folderOf(UUID key) {
        return root.resolve(key.toString());
    }

    private record FileReader(long size, FileChannel channel) implements Reader {
        @Override
        public ByteBuffer read(long offset, int length) throws IOException {
            return MediaFiles.readFully(channel, offset, ByteBuffer.allocate(length));
        }

        @Override
        public void close() throws IOException {
            channel.close();
        }
    }
}
