package dev.headwater.server.store;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/**
 * Stores titles. Each has a random storage key, a content file with all of its bytes, and an index. All calls block,
 * except {@link #lend} and {@link #lendAtOnce}.
 *
 * <p>The store and the database share no transaction. So publish and delete write a marker before they touch the
 * database, and a title with that marker is called <em>unsettled</em>. After a crash, the database row decides whether
 * its bytes are kept. A title without the marker is never removed, so a server that is pointed at the wrong database
 * loses nothing.
 *
 * <p>On a disk, the folder {@code media/v1/KEY} holds {@code content}, {@code index} and the marker {@code unsettled}.
 */
public interface TitleStore {
    /** The two parts of a stored title. */
    enum Part {
        CONTENT,
        INDEX;

        String fileName() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** A byte range of a local file. The file is not deleted until {@code release} has been run. */
    record Span(Path file, long offset, long length, Runnable release) {}

    /** Reads a title's content from the store itself, bypassing any cache. */
    interface Reader extends Closeable {
        long size();

        ByteBuffer read(long offset, int length) throws IOException;
    }

    /** Creates an empty, unsettled title, and returns its storage key. */
    UUID begin() throws IOException;

    /** The local file to put a title's content in, between {@link #begin} and {@link #finish}. */
    Path contentOf(UUID key);

    /** Writes the index, and returns once the whole title would survive a power cut. */
    void finish(UUID key, StoredTitle title) throws IOException;

    StoredTitle open(UUID key) throws IOException;

    /**
     * Makes a byte range of the content available in a local file, for sendfile. The span may cover only the start of
     * the range, in which case the caller asks again for the rest. The range must lie within the content.
     */
    CompletableFuture<Span> lend(UUID key, long offset, long length);

    /** Like {@link #lend}, but returns empty unless the whole range is already in one local file. */
    Optional<Span> lendAtOnce(UUID key, long offset, long length);

    Reader read(UUID key) throws IOException;

    /** Returns the path or URL at which an operator can find a part of a title. */
    String addressOf(UUID key, Part part);

    /** Writes a title's marker. Call it before changing the title's row. */
    void unsettle(UUID key) throws IOException;

    /** Keeps or removes a title's bytes, and removes its marker last, so that a crash in between can be repaired. */
    void settle(UUID key, boolean keep) throws IOException;

    /** Returns the unsettled titles that no server can still be publishing or deleting. */
    List<UUID> abandoned() throws IOException;
}
