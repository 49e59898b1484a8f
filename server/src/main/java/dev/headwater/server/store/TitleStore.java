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
 * Where titles are kept, each under a random key, as a content and an index. All calls but {@link #lend} block.
 *
 * <p>The store and the catalog cannot change in one transaction. So while a title is being added or deleted it is
 * marked <em>unsettled</em>, and the catalog's row decides its fate, then or later. A title without that mark is never
 * removed, so a server that is pointed at the wrong database loses nothing.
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

    /** Bytes of a local file, which stays until {@code release} has been run. */
    record Span(Path file, long offset, long length, Runnable release) {}

    /** A content as the store itself has it, past any cache. */
    interface Reader extends Closeable {
        long size();

        ByteBuffer read(long offset, int length) throws IOException;
    }

    /** Begins an empty, unsettled title. */
    UUID begin() throws IOException;

    /** The local file to put a title's content in, between {@link #begin} and {@link #finish}. */
    Path contentOf(UUID key);

    /** Writes the index, and returns once the whole title would outlast a power cut. */
    void finish(UUID key, StoredTitle title) throws IOException;

    StoredTitle open(UUID key) throws IOException;

    /** The beginning of some bytes of a content, or all of them. They must be within it. */
    CompletableFuture<Span> lend(UUID key, long offset, long length);

    /** All of those bytes, if they lie in one local file already. */
    Optional<Span> lendAtOnce(UUID key, long offset, long length);

    Reader read(UUID key) throws IOException;

    /** Where an operator would look for it. */
    String addressOf(UUID key, Part part);

    /** Marks a title before its row is changed. */
    void unsettle(UUID key) throws IOException;

    /** Keeps or removes a title. The mark goes last, so that a crash in between leaves it to be settled again. */
    void settle(UUID key, boolean keep) throws IOException;

    /** The unsettled titles that no server can still be at work on. */
    List<UUID> abandoned() throws IOException;
}
