package dev.headwater.agent.session;

import dev.headwater.agent.origin.Chunk;
import dev.headwater.agent.origin.OriginClient;
import dev.headwater.agent.origin.Refusal;
import dev.headwater.swarm.engine.Read;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.ByteRange;
import dev.headwater.swarm.http.Problem;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.pace.RungPace;
import dev.headwater.swarm.title.Manifest;
import java.io.IOException;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads one file for one request. Each step takes its bytes from the swarm if the title has a session by then, and from
 * the origin by plain HTTP if not, so even a single request for a whole film starts at once and still uses peers.
 */
public final class FileReader implements AutoCloseable {
    /**
     * Small, because the swarm usually takes over after the first; a whole number of pieces, so that none is wasted.
     */
    private static final int FIRST_CHUNK_BYTES = 256 << 10;

    private static final int LATER_CHUNK_BYTES = 1 << 20;

    /** A session gives nothing when it ends, or finds a piece spoiled. If it keeps doing so, plain HTTP takes over. */
    private static final int MOST_EMPTY_READS = 8;

    private final int number;
    private final TitlePath address;
    private final @Nullable ViewerToken token;
    private final OpenTitle title;
    private final OriginClient origin;
    private final PlayerRevisions.Player player;
    private @Nullable Chunk chunk;
    /** The first chunk, whose body may still be coming when the file has been described. */
    private CompletableFuture<?> firstChunk = CompletableFuture.completedFuture(null);

    private long toldBufferMillis = Read.UNTOLD;
    private int emptyReads;
    private long plainBytes;
    private boolean closed;

    FileReader(
            int number,
            TitlePath address,
            @Nullable ViewerToken token,
            OpenTitle title,
            OriginClient origin,
            PlayerRevisions.Player player) {
        this.player = player;
        this.number = number;
        this.address = address;
        this.title = title;
        this.token = token;
        this.origin = origin.showing(() -> token);
        title.onReaderOpened(token);
    }

    /**
     * Learns the file's length and tag. If that takes a trip to the origin, the trip also brings the first bytes. It
     * fails if the title is private and the token no good, so it must come before any read.
     *
     * @param wanted the bytes that will probably be read, or empty if none will
     */
    public CompletableFuture<ServedFile> describe(Optional<ByteRange> wanted) {
        return describeCurrent(wanted)
                .thenCompose(file -> wanted.isEmpty()
                        ? CompletableFuture.completedFuture(file)
                        : keepToOneRevision(file, wanted.get().first() == 0));
    }

    /** Fails if the player is in the middle of a title that has since been deleted and published with other files. */
    private CompletableFuture<ServedFile> keepToOneRevision(ServedFile file, boolean isFromTheStart) {
        if (player.mayRead(address.path(), file.etag(), isFromTheStart)) {
            return CompletableFuture.completedFuture(file);
        }
        return title.briefed().thenApply(done -> {
            if (!isFromTheStart || !title.isEntry(address.path())) {
                throw Refusal.of(new Problem(
                        410, "Gone", "the title has been replaced since this player opened it; open it again"));
            }
            player.begin(address.path(), file.etag());
            return file;
        });
    }

    private CompletableFuture<ServedFile> describeCurrent(Optional<ByteRange> wanted) {
        return title.prepare(address.path(), wanted.map(ByteRange::first).orElse(0L))
                .thenCompose(ready -> title.admit(token))
                .thenCompose(admitted -> {
                    Manifest manifest = title.session().map(Session::manifest).orElse(null);
                    int index = manifest == null ? -1 : manifest.indexOf(address.path());
                    if (manifest != null && index >= 0) {
                        return CompletableFuture.completedFuture(
                                ServedFile.of(manifest, index).keptPrivateIf(title.isPrivate()));
                    }
                    if (wanted.isEmpty()
                            || wanted.get().isSuffix()
                            || wanted.get().first() > Long.MAX_VALUE / 2) {
                        return origin.head(address);
                    }
                    return describeByFetching(wanted.get())
                            .exceptionallyCompose(failure -> Refusal.hasStatus(416, failure)
                                    ? origin.head(address)
                                    : turnToSwarm(failure, () -> describeCurrent(wanted)));
                });
    }

    /** The player has said with its request how much it has buffered. */
    public void onBufferTold(long millis) {
        toldBufferMillis = millis;
    }

    /**
     * The first of some bytes by plain HTTP, if the player is paced and would have to wait for their piece. A browser
     * times a download from its first byte, so a piece that comes whole after a silence looks instant.
     */
    public Optional<CompletableFuture<Bytes>> firstByteAhead(ServedFile file, long offset, long end) {
        return title.session()
                .filter(session -> chunk == null && pace(file, offset, end) < RungPace.UNPACED)
                .filter(session -> !session.holds(session.indexOfShared(address.path(), file.etag()), offset))
                .map(session -> origin.chunk(address, offset, 1).thenApply(Chunk::content));
    }

    /** The most bytes a second at which the player should be given these bytes; mostly {@link RungPace#UNPACED}. */
    public double pace(ServedFile file, long offset, long end) {
        Session session = title.session().orElse(null);
        OptionalInt track = session == null ? OptionalInt.empty() : adaptiveTrack(session, file, offset, end);
        return session == null || track.isEmpty()
                ? RungPace.UNPACED
                : title.pace().of(session.ladders(), track.getAsInt(), address);
    }

    /** At least one byte from {@code offset}, and none from {@code end} on, of the file as it was described. */
    public CompletableFuture<Bytes> read(ServedFile file, long offset, long end) {
        return bring(file, offset, end).thenApply(content -> {
            title.meter().onDelivered(address.path(), offset, offset + content.length());
            return content;
        });
    }

    private CompletableFuture<Bytes> bring(ServedFile file, long offset, long end) {
        if (closed) {
            return CompletableFuture.failedFuture(new IOException("the player has hung up"));
        }
        if (chunk != null && offset >= chunk.offset() && offset < chunk.end()) {
            return CompletableFuture.completedFuture(slice(chunk.content(), chunk.offset(), offset, end));
        }
        if (!firstChunk.isDone() || firstChunk.isCompletedExceptionally()) {
            return firstChunk.thenCompose(done -> bring(file, offset, end));
        }
        // A long response may outlast its token, on a session that another player's keeps up.
        CompletableFuture<?> admitted = title.admit(token);
        if (!admitted.isDone() || admitted.isCompletedExceptionally()) {
            return admitted.thenCompose(done -> bring(file, offset, end));
        }
        Session session = title.session().orElse(null);
        int index = session == null ? -1 : session.indexOfShared(address.path(), file.etag());
        if (session == null && plainBytes > LATER_CHUNK_BYTES && title.mayAwaitBriefing()) {
            return title.awaitBriefing().thenCompose(done -> bring(file, offset, end));
        }
        if (session == null || index < 0 || emptyReads >= MOST_EMPTY_READS) {
            emptyReads = 0;
            return fetch(offset, end - 1, opening -> {})
                    .thenApply(fetched -> {
                        if (!fetched.file().etag().equals(file.etag())) {
                            throw new FormatException("the title was replaced while it was being read");
                        }
                        return slice(fetched.content(), fetched.offset(), offset, end);
                    })
                    .exceptionallyCompose(failure -> session == null
                            ? turnToSwarm(failure, () -> bring(file, offset, end))
                            : CompletableFuture.failedFuture(failure));
        }
        long pieceStart = offset - offset % session.manifest().layout().pieceLength();
        long told = toldBufferMillis;
        toldBufferMillis = Read.UNTOLD;
        title.onRead();
        return session.read(number, index, offset, end, told).thenCompose(piece -> {
            emptyReads = piece.isPresent() ? 0 : emptyReads + 1;
            return piece.isPresent()
                    ? CompletableFuture.completedFuture(slice(piece.get(), pieceStart, offset, end))
                    : bring(file, offset, end);
        });
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            title.session().ifPresent(session -> session.endRead(number));
            title.onReaderClosed();
        }
    }

    private OptionalInt adaptiveTrack(Session session, ServedFile file, long offset, long end) {
        int index = session.indexOfShared(address.path(), file.etag());
        return index < 0 ? OptionalInt.empty() : session.adaptiveTrackOf(index, offset, end);
    }

    private CompletableFuture<ServedFile> describeByFetching(ByteRange wanted) {
        CompletableFuture<ServedFile> described = new CompletableFuture<>();
        CompletableFuture<Chunk> fetched = fetch(wanted.first(), wanted.last(), opening -> {
            chunk = opening;
            described.complete(opening.file());
        });
        firstChunk = fetched;
        fetched.whenComplete((whole, failure) -> {
            if (failure == null) {
                described.complete(whole.file());
            } else if (!described.isDone()) {
                firstChunk = CompletableFuture.completedFuture(null);
                described.completeExceptionally(failure);
            }
        });
        return described;
    }

    private CompletableFuture<Chunk> fetch(long first, long last, Consumer<Chunk> onOpening) {
        // What the player said of its buffer holds only where its request began.
        toldBufferMillis = Read.UNTOLD;
        int size = chunk == null ? FIRST_CHUNK_BYTES : LATER_CHUNK_BYTES;
        int length = (int) Math.min(size - first % FIRST_CHUNK_BYTES - 1, last - first) + 1;
        return origin.chunk(address, first, length, onOpening).thenApply(fetched -> {
            chunk = fetched;
            plainBytes += fetched.content().length();
            title.offer(fetched, token);
            return fetched;
        });
    }

    /** An origin that has no room for a plain viewer still has a swarm. */
    private <T> CompletableFuture<T> turnToSwarm(Throwable failure, Supplier<CompletableFuture<T>> again) {
        if (!Refusal.hasStatus(503, failure)) {
            return CompletableFuture.failedFuture(failure);
        }
        return title.briefed()
                .thenCompose(done -> title.session()
                                .filter(session -> session.manifest().indexOf(address.path()) >= 0)
                                .isPresent()
                        ? again.get()
                        : CompletableFuture.failedFuture(failure));
    }

    private static Bytes slice(Bytes content, long contentOffset, long offset, long end) {
        int from = (int) (offset - contentOffset);
        return content.slice(from, (int) Math.min(content.length() - from, end - offset));
    }
}
