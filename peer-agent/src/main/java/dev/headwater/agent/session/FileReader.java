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
import dev.headwater.swarm.pace.RenditionPace;
import dev.headwater.swarm.session.internal.FileRange;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads one file for one request. Each step takes its bytes from the swarm if the title has a session by then, and from
 * the origin by plain HTTP if not, so even a single request for a whole film starts at once and still uses peers.
 */
public final class FileReader implements AutoCloseable {
    /**
     * A session gives nothing when it ends, or finds a cached piece damaged. After so many such reads, plain HTTP is
     * used.
     */
    private static final int MAX_EMPTY_READS = 8;

    private final int number;
    private final TitlePath address;
    private final @Nullable ViewerToken token;
    private final OpenTitle title;
    private final OriginClient origin;
    private final PlayerRevisions.Player player;
    private PlainDownload plain;
    /** What the player said of its buffer. That holds only for the request's first bytes, so it is used once. */
    private long bufferMillis = Read.UNTOLD;

    private int emptyReads;
    private boolean isOriginShort;
    private boolean hasPlainFailed;
    private boolean closed;

    FileReader(
            int number,
            TitlePath address,
            @Nullable ViewerToken token,
            OpenTitle title,
            OriginClient origin,
            PlayerRevisions.Player player) {
        this.number = number;
        this.address = address;
        this.token = token;
        this.title = title;
        this.origin = origin.showing(() -> token);
        this.player = player;
        this.plain = newPlainDownload();
        title.onReaderOpened(token);
    }

    /**
     * Learns the file's length and entity tag. If that takes a request to the origin, the request also brings the first
     * bytes. It fails if the title is private and the token is not valid, so it must come before any read.
     *
     * @param wanted the bytes that will probably be read, or empty if none will
     */
    public CompletableFuture<ServedFile> describe(Optional<ByteRange> wanted) {
        return describeCurrent(wanted)
                .thenCompose(file -> wanted.isEmpty()
                        ? CompletableFuture.completedFuture(file)
                        : requireSameRevision(file, wanted.get().first() == 0));
    }

    /** The player has said with its request how much it has buffered. */
    public void onBufferTold(long millis) {
        bufferMillis = millis;
    }

    /**
     * Fetches the first of some bytes by plain HTTP, if the player is paced and would have to wait for their piece. A
     * browser times a download from its first byte, so a piece that came whole after a silence would look instant.
     */
    public Optional<CompletableFuture<Bytes>> firstByteAhead(ServedFile file, long offset, long end) {
        return title.session()
                .filter(session -> !plain.hasStarted())
                .flatMap(session -> sharedRange(session, file, offset, end)
                        .filter(range ->
                                session.paceOf(range) < RenditionPace.UNPACED && !session.holds(range.firstPiece())))
                .map(range -> origin.chunk(address, offset, 1).thenApply(Chunk::content));
    }

    /**
     * The most bytes a second at which the player should be given these bytes; usually {@link RenditionPace#UNPACED}.
     */
    public double pace(ServedFile file, long offset, long end) {
        return title.session()
                .flatMap(session -> sharedRange(session, file, offset, end).map(session::paceOf))
                .orElse(RenditionPace.UNPACED);
    }

    /**
     * Empty unless the start-up rule is holding back these bytes. Otherwise it gives the first of them if they have
     * come already, and none if they have not.
     */
    public Optional<CompletableFuture<Bytes>> heldBack(ServedFile file, long offset, long end) {
        return title.session()
                .flatMap(session -> sharedRange(session, file, offset, end)
                        .filter(range -> session.isHoldingBack(range.firstPiece()))
                        .map(range -> session.peek(range.firstPiece())
                                .thenApply(piece -> piece.map(content -> slice(
                                                content, range.layout().offsetInFile(range.firstPiece()), offset, end))
                                        .orElse(Bytes.utf8("")))));
    }

    /** At least one byte from {@code offset}, and none from {@code end} on, of the file as it was described. */
    public CompletableFuture<Bytes> read(ServedFile file, long offset, long end) {
        return next(file, offset, end).thenApply(content -> {
            title.meter().onDelivered(address.path(), offset, offset + content.length());
            return content;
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

    private CompletableFuture<ServedFile> describeCurrent(Optional<ByteRange> wanted) {
        return title.prepare(address.path(), wanted.map(ByteRange::first).orElse(0L))
                .thenCompose(ready -> title.authorize(token))
                .thenCompose(authorized -> describeFromManifest()
                        .map(CompletableFuture::completedFuture)
                        .orElseGet(() -> describeFromOrigin(wanted)));
    }

    private Optional<ServedFile> describeFromManifest() {
        return title.session()
                .map(AgentSession::manifest)
                .filter(manifest -> manifest.indexOf(address.path()) >= 0)
                .map(manifest -> ServedFile.of(manifest, manifest.indexOf(address.path()))
                        .keptPrivateIf(title.isPrivate()));
    }

    private CompletableFuture<ServedFile> describeFromOrigin(Optional<ByteRange> wanted) {
        if (wanted.isEmpty() || wanted.get().isSuffix() || wanted.get().first() > Long.MAX_VALUE / 2) {
            return origin.head(address);
        }
        bufferMillis = Read.UNTOLD;
        return plain.start(wanted.get())
                .thenCompose(file -> startOverIfOriginIsShort(file, wanted))
                .exceptionallyCompose(failure -> Refusal.hasStatus(416, failure)
                        ? origin.head(address)
                        : retryInSwarm(failure, () -> describeCurrent(wanted)));
    }

    /**
     * A player that opens a whole film gets media with its very first request, before the agent can know that the
     * origin is short. Those bytes are dropped, since a viewer can be held back only before it has begun. A small file
     * is a playlist, and is passed on.
     */
    private CompletableFuture<ServedFile> startOverIfOriginIsShort(ServedFile file, Optional<ByteRange> wanted) {
        boolean hasSwarm = title.isAwaitingSession() || describeFromManifest().isPresent();
        if (!isOriginShort || !hasSwarm || file.length() <= PlainDownload.FIRST_CHUNK_BYTES) {
            return CompletableFuture.completedFuture(file);
        }
        plain.abandon();
        plain = newPlainDownload();
        return describeCurrent(wanted);
    }

    private PlainDownload newPlainDownload() {
        return new PlainDownload(address, origin, chunk -> title.onPlainChunk(chunk, token), this::onOriginShort);
    }

    private void onOriginShort() {
        isOriginShort = true;
        title.onOriginShort();
    }

    /** Fails if the player is in the middle of a title that has since been deleted and published with other files. */
    private CompletableFuture<ServedFile> requireSameRevision(ServedFile file, boolean isFromTheStart) {
        if (player.mayRead(address.path(), file.etag(), isFromTheStart)) {
            return CompletableFuture.completedFuture(file);
        }
        return title.checked().thenApply(checked -> {
            if (!isFromTheStart || !title.isEntry(address.path())) {
                throw Refusal.of(new Problem(
                        410, "Gone", "the title has been replaced since this player opened it; open it again"));
            }
            player.begin(address.path(), file.etag());
            return file;
        });
    }

    /** Takes the next bytes from the first source that has them. After any wait it starts again from the top. */
    private CompletableFuture<Bytes> next(ServedFile file, long offset, long end) {
        if (closed) {
            return CompletableFuture.failedFuture(new IOException("the player has hung up"));
        }
        Optional<Chunk> held = plain.chunkAt(offset);
        if (held.isPresent()) {
            return CompletableFuture.completedFuture(
                    slice(held.get().content(), held.get().offset(), offset, end));
        }
        Optional<CompletableFuture<?>> wait =
                plain.restOfFirstChunk().or(this::pendingAuthorization).or(this::pendingBriefing);
        if (wait.isPresent()) {
            return wait.get().thenCompose(done -> next(file, offset, end));
        }
        return title.session()
                .filter(session -> emptyReads < MAX_EMPTY_READS)
                .flatMap(session ->
                        sharedRange(session, file, offset, end).map(range -> readFromSwarm(session, file, range)))
                .orElseGet(() -> readFromOrigin(file, offset, end));
    }

    /** A long response may outlast its token, on a session that another player's token keeps alive. */
    private Optional<CompletableFuture<?>> pendingAuthorization() {
        CompletableFuture<?> authorized = title.authorize(token);
        return authorized.isDone() && !authorized.isCompletedExceptionally()
                ? Optional.empty()
                : Optional.of(authorized);
    }

    private Optional<CompletableFuture<?>> pendingBriefing() {
        return plain.fetchedBytes() > PlainDownload.LATER_CHUNK_BYTES && title.mayAwaitBriefing()
                ? Optional.of(title.awaitBriefing())
                : Optional.empty();
    }

    /** If the origin fails, the swarm may still have the segment. */
    private CompletableFuture<Bytes> readFirstSegment(ServedFile file, FileRange range) {
        return readFromOrigin(file, range.start(), range.end()).exceptionallyCompose(failure -> {
            hasPlainFailed = true;
            return next(file, range.start(), range.end());
        });
    }

    private CompletableFuture<Bytes> readFromSwarm(AgentSession session, ServedFile file, FileRange range) {
        if (!hasPlainFailed && session.isFirstSegment(range)) {
            return readFirstSegment(file, range);
        }
        long pieceStart = range.layout().offsetInFile(range.firstPiece());
        long buffered = bufferMillis;
        bufferMillis = Read.UNTOLD;
        title.onRead();
        return session.readFirstPiece(number, range, buffered).thenCompose(piece -> {
            emptyReads = piece.isPresent() ? 0 : emptyReads + 1;
            return piece.isPresent()
                    ? CompletableFuture.completedFuture(slice(piece.get(), pieceStart, range.start(), range.end()))
                    : next(file, range.start(), range.end());
        });
    }

    private CompletableFuture<Bytes> readFromOrigin(ServedFile file, long offset, long end) {
        boolean hadSession = title.session().isPresent();
        emptyReads = 0;
        bufferMillis = Read.UNTOLD;
        return plain.fetch(offset, end - 1)
                .thenApply(chunk -> {
                    if (!chunk.file().etag().equals(file.etag())) {
                        throw new FormatException("the title was replaced while it was being read");
                    }
                    return slice(chunk.content(), chunk.offset(), offset, end);
                })
                .exceptionallyCompose(failure -> hadSession
                        ? CompletableFuture.failedFuture(failure)
                        : retryInSwarm(failure, () -> next(file, offset, end)));
    }

    /** An origin at its egress limit answers a plain viewer with 503, but the title's swarm may still serve it. */
    private <T> CompletableFuture<T> retryInSwarm(Throwable failure, Supplier<CompletableFuture<T>> retry) {
        if (!Refusal.hasStatus(503, failure)) {
            return CompletableFuture.failedFuture(failure);
        }
        return title.checked()
                .thenCompose(checked ->
                        describeFromManifest().isPresent() ? retry.get() : CompletableFuture.failedFuture(failure));
    }

    private Optional<FileRange> sharedRange(AgentSession session, ServedFile file, long offset, long end) {
        return session.sharedRange(address.path(), file.etag(), offset, end);
    }

    private static Bytes slice(Bytes content, long contentOffset, long offset, long end) {
        int from = (int) (offset - contentOffset);
        return content.slice(from, (int) Math.min(content.length() - from, end - offset));
    }
}
