package dev.headwater.server.store;

import dev.headwater.swarm.format.Bytes;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * A folder for each title, under a random key: {@code v1/KEY/content} and {@code v1/KEY/index}.
 *
 * <p>The store and the catalog cannot change in one transaction. So while a title is being added or deleted, its folder
 * holds a file named {@code unsettled}, and the catalog's row decides its fate, then or at the next start. A folder
 * without that file is never removed, so a server that is pointed at the wrong database loses nothing.
 */
public final class MediaStore {
    private static final String CONTENT = "content";
    private static final String INDEX = "index";
    private static final String UNSETTLED = "unsettled";

    private final Path root;

    public MediaStore(Path folder) throws IOException {
        this.root = Files.createDirectories(folder.resolve("v1"));
    }

    /** Makes an empty, unsettled folder. */
    public UUID begin() throws IOException {
        UUID key = UUID.randomUUID();
        Files.createDirectory(folderOf(key));
        unsettle(key);
        return key;
    }

    public Path contentOf(UUID key) {
        return folderOf(key).resolve(CONTENT);
    }

    /** Writes the index, and returns once the whole title would outlast a power cut. */
    public void finish(UUID key, StoredTitle title) throws IOException {
        Path index = Files.write(folderOf(key).resolve(INDEX), title.encode().toArray());
        for (Path written : List.of(contentOf(key), index, folderOf(key), root)) {
            try (FileChannel channel = FileChannel.open(written)) {
                channel.force(true);
            }
        }
    }

    public StoredTitle open(UUID key) throws IOException {
        return StoredTitle.decode(Bytes.adopt(Files.readAllBytes(folderOf(key).resolve(INDEX))));
    }

    /** Marks a title's folder before its row is changed. */
    public void unsettle(UUID key) throws IOException {
        if (Files.isDirectory(folderOf(key))) {
            Files.write(folderOf(key).resolve(UNSETTLED), new byte[0]);
        }
    }

    /** Keeps or removes a folder. The mark goes last, so that a crash in between leaves it to be settled again. */
    public void settle(UUID key, boolean keep) throws IOException {
        if (!keep) {
            Files.deleteIfExists(contentOf(key));
            Files.deleteIfExists(folderOf(key).resolve(INDEX));
        }
        Files.deleteIfExists(folderOf(key).resolve(UNSETTLED));
        if (!keep) {
            Files.deleteIfExists(folderOf(key));
        }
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
}
