package dev.headwater.agent.origin;

import dev.headwater.agent.http.Head;
import dev.headwater.agent.http.Request;
import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.agent.origin.Fetcher.Answer;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.PieceAddress;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.TicketGrant;
import dev.headwater.swarm.qos.Report;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerId;
import java.net.URI;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Every request that an agent makes over HTTP. An unwelcome status fails the future with a {@link Refusal}. */
public final class OriginClient {
    /**
     * The reason under which bytes of plain HTTP are counted, beside those of piece requests. The origin uses the same.
     */
    public static final String PLAIN = "http";

    private static final int MAX_BRIEFING_BYTES = 64 << 20;
    /** Room for a tracker's reply, or for an error page in place of what was asked for. */
    private static final int MAX_MESSAGE_BYTES = 64 << 10;

    private static final Pattern CONTENT_RANGE = Pattern.compile("bytes (\\d{1,18})-\\d+/(\\d{1,18})");

    /**
     * How long a CDN that has failed is bypassed. Otherwise every piece could wait many seconds for it to fail again.
     */
    private static final long CDN_BACKOFF_NANOS = TimeUnit.SECONDS.toNanos(30);

    private final URI server;
    private final Fetcher fetcher;
    private final AgentMetrics metrics;
    private final LinkMeter meter;
    private final Supplier<@Nullable ViewerToken> token;
    private long cdnBypassedUntil = System.nanoTime();

    public OriginClient(URI server, Fetcher fetcher, AgentMetrics metrics) {
        this(server, fetcher, metrics, new LinkMeter(), () -> null);
    }

    private OriginClient(
            URI server, Fetcher fetcher, AgentMetrics metrics, LinkMeter meter, Supplier<@Nullable ViewerToken> token) {
        this.meter = meter;
        this.token = token;
        this.server = server;
        this.fetcher = fetcher;
        this.metrics = metrics;
    }

    /** A view of this client that asks the supplier for a token before each request, and sends it if there is one. */
    public OriginClient showing(Supplier<@Nullable ViewerToken> shown) {
        return new OriginClient(server, fetcher, metrics, meter, shown);
    }

    public LinkMeter meter() {
        return meter;
    }

    /** Completes normally if anything answers at all. */
    public CompletableFuture<?> ping() {
        return fetcher.send(
                new Request("OPTIONS", at(TitlePath.PREFIX), Map.of()), MAX_MESSAGE_BYTES, meter.watching(head -> {}));
    }

    /** The title's encoded briefing; empty if it is still the one with the known entity tag. */
    public CompletableFuture<Optional<Bytes>> briefing(TitleId id, @Nullable String knownEtag) {
        return briefing(id, knownEtag, streams -> {});
    }

    /** {@code onStreams} hears how many viewers the origin could carry now, if it has a limit. */
    public CompletableFuture<Optional<Bytes>> briefing(TitleId id, @Nullable String knownEtag, IntConsumer onStreams) {
        Map<String, String> headers = knownEtag == null ? Map.of() : Map.of("If-None-Match", knownEtag);
        return fetcher.send(
                        new Request("GET", at(Briefing.PREFIX + id), headers),
                        MAX_BRIEFING_BYTES,
                        meter.watching(
                                head -> OriginAnswer.streamsIn(head::header).ifPresent(onStreams::accept)))
                .thenApply(answer -> answer.status() == 304
                        ? Optional.empty()
                        : Optional.of(expect(200, answer).body()));
    }

    public CompletableFuture<TicketGrant> ticket(TitleId id, PeerId peer, Bytes holderKey) {
        return fetcher.send(
                        new Request("GET", at(TicketGrant.targetFor(id, peer, holderKey)), Map.of()), MAX_MESSAGE_BYTES)
                .thenApply(
                        answer -> TicketGrant.parse(expect(200, answer).body().text()));
    }

    /**
     * Asks for a piece. The exchange hears the origin's answer, and a call if one ends a wait. If the request fails,
     * and not because the origin is busy, plain HTTP is tried.
     *
     * @return the content of the piece that the answer named, not yet checked; empty after a wait or a referral
     */
    public CompletableFuture<Optional<Bytes>> piece(Manifest manifest, PieceRequest request, PieceExchange exchange) {
        return piece(manifest, request, 0, exchange);
    }

    /** The same for the bytes from {@code firstByte} on. A CDN, and plain HTTP, give the whole piece all the same. */
    public CompletableFuture<Optional<Bytes>> piece(
            Manifest manifest, PieceRequest request, int firstByte, PieceExchange exchange) {
        PieceLayout layout = manifest.layout();
        Fetcher.Listener onHead = head -> {
            OriginAnswer.streamsIn(head::header).ifPresent(exchange::onStreams);
            OriginAnswer.read(head.status(), head::header, request.piece(), layout.pieceCount())
                    .ifPresent(exchange::onAnswer);
        };
        return exchange.track(media(
                        at(request.target()),
                        firstByte == 0 ? Map.of() : Map.of("Range", "bytes=" + firstByte + "-"),
                        layout.pieceLength(),
                        request.reason().label(),
                        onHead))
                .thenCompose(answer -> answer.status() == PieceAddress.REDIRECT_STATUS
                        ? fromCdn(manifest, request, exchange, answer)
                        : CompletableFuture.completedFuture(answer))
                .thenApply(answer -> {
                    if (exchange.isWaiting()) {
                        if (answer.body().text().equals(OriginAnswer.Wait.CALL)) {
                            exchange.onCall();
                        }
                        return Optional.<Bytes>empty();
                    }
                    return Optional.of((answer.status() == 206 ? answer : expect(200, answer)).body());
                })
                .exceptionallyCompose(failure -> {
                    if (exchange.isCancelled()) {
                        return CompletableFuture.completedFuture(Optional.empty());
                    }

                    if (exchange.isWaiting() || Refusal.hasStatus(503, failure)) {
                        return CompletableFuture.failedFuture(failure);
                    }
                    int piece = exchange.piece();
                    TitlePath file = new TitlePath(
                            manifest.id(),
                            layout.files().get(layout.fileOf(piece)).path());
                    return chunk(file, layout.offsetInFile(piece), layout.lengthOf(piece))
                            .thenApply(chunk -> Optional.of(chunk.content()));
                });
    }

    /**
     * Follows a grant's redirect. Any fault there, a damaged copy included, fails the future, and the caller then gets
     * the piece from the origin by plain HTTP.
     */
    private CompletableFuture<Answer> fromCdn(
            Manifest manifest, PieceRequest request, PieceExchange exchange, Answer redirect) {
        if (System.nanoTime() - cdnBypassedUntil < 0) {
            return CompletableFuture.failedFuture(new Refusal(redirect));
        }
        URI location = server.resolve(redirect.header("Location").orElseThrow(() -> new Refusal(redirect)));
        return exchange.track(media(
                        location,
                        Map.of(),
                        manifest.layout().pieceLength(),
                        request.reason().label(),
                        head -> {}))
                .thenApply(answer -> {
                    if (answer.status() != 200
                            || !Hashes.isGenuine(manifest.metainfo(), exchange.piece(), answer.body())) {
                        throw new FormatException("the CDN has not sent the piece");
                    }
                    return answer;
                })
                .whenComplete((answer, failure) -> {
                    if (failure != null && !exchange.isCancelled()) {
                        cdnBypassedUntil = System.nanoTime() + CDN_BACKOFF_NANOS;
                    }
                });
    }

    /**
     * Up to {@code length} bytes of a file, by plain HTTP. A player may be given them without a hash check, since the
     * origin is also the source of the hashes.
     */
    public CompletableFuture<Chunk> chunk(TitlePath address, long offset, int length) {
        return chunk(address, offset, length, opening -> {});
    }

    /** {@code onOpening} gets the first byte of a partial answer as soon as that has come. */
    public CompletableFuture<Chunk> chunk(TitlePath address, long offset, int length, Consumer<Chunk> onOpening) {
        return chunk(address, offset, length, onOpening, () -> {});
    }

    /** {@code onOriginShort} runs before anything else if the answer says that the origin is short of bandwidth. */
    public CompletableFuture<Chunk> chunk(
            TitlePath address, long offset, int length, Consumer<Chunk> onOpening, Runnable onOriginShort) {
        Fetcher.Listener listener = new Fetcher.Listener() {
            private Optional<ServedFile> file = Optional.empty();

            @Override
            public void onHead(Head head) {
                OriginAnswer.streamsIn(head::header).ifPresent(streams -> onOriginShort.run());
                file = fileOfRange(head, offset);
            }

            @Override
            public void onFirstByte(byte first) {
                file.ifPresent(described ->
                        onOpening.accept(new Chunk(address, described, offset, Bytes.adopt(new byte[] {first}))));
            }
        };
        Map<String, String> range = Map.of("Range", "bytes=" + offset + "-" + (offset + length - 1));
        return media(at(address.encoded()), range, length, PLAIN, listener).thenApply(answer -> {
            if (answer.status() == 200) {
                return new Chunk(address, describe(answer.head(), answer.body().length()), 0, answer.body());
            }
            ServedFile file = fileOfRange(expect(206, answer).head(), offset)
                    .filter(described -> answer.body().length() > 0)
                    .orElseThrow(() -> new FormatException("the origin sent another range than was asked for"));
            return new Chunk(address, file, offset, answer.body());
        });
    }

    public CompletableFuture<ServedFile> head(TitlePath address) {
        return fetcher.send(new Request("HEAD", at(address.encoded()), Map.of()), MAX_MESSAGE_BYTES)
                .thenApply(answer -> describe(
                        expect(200, answer).head(),
                        answer.head().contentLength().orElseThrow()));
    }

    public CompletableFuture<AnnounceReply> announce(String tracker, Announce announce) {
        return trackerUrl(tracker, announce.toQuery())
                .thenCompose(url -> fetcher.send(new Request("GET", url, Map.of()), MAX_MESSAGE_BYTES))
                .thenApply(answer -> AnnounceReply.decode(expect(200, answer).body()));
    }

    /**
     * The announce URL with a query and the token. A malformed URL fails the future like any other fault. It is parsed
     * before the token is added, so that the error message cannot contain the token.
     */
    public CompletableFuture<URI> trackerUrl(String tracker, String query) {
        return CompletableFuture.completedFuture(tracker + (tracker.contains("?") ? "&" : "?") + query)
                .thenApply(url -> URI.create(url.startsWith("/") ? server + url : url))
                .thenApply(url -> URI.create(ViewerToken.addTo(url.toString(), token.get())));
    }

    /** Completes with the server's answer, which is the number of milliseconds until the next report. */
    public CompletableFuture<String> report(Report report) {
        Map<String, String> form = Map.of("Content-Type", "application/x-www-form-urlencoded");
        return fetcher.send(new Request("POST", at(Report.PATH), form, Bytes.utf8(report.encode())), MAX_MESSAGE_BYTES)
                .thenApply(answer -> expect(200, answer).body().text());
    }

    /** Counts bytes as they come, because a download that is cancelled has cost the origin its bytes too. */
    private CompletableFuture<Answer> media(
            URI url, Map<String, String> headers, int length, String reason, Fetcher.Listener next) {
        Fetcher.Listener counting = new Fetcher.Listener() {
            private boolean isMedia;

            @Override
            public void onHead(Head head) {
                isMedia = head.status() == 200 || head.status() == 206;
                next.onHead(head);
            }

            @Override
            public void onFirstByte(byte first) {
                next.onFirstByte(first);
            }

            @Override
            public void onBytes(int count) {
                if (isMedia) {
                    metrics.onBytesFromOrigin(count, reason);
                }
            }
        };
        return fetcher.send(
                new Request("GET", url, headers), Math.max(length, MAX_MESSAGE_BYTES), meter.watching(counting));
    }

    private static Optional<ServedFile> fileOfRange(Head head, long offset) {
        Matcher range = CONTENT_RANGE.matcher(head.header("Content-Range").orElse(""));
        return range.matches() && Long.parseLong(range.group(1)) == offset
                ? Optional.of(describe(head, Long.parseLong(range.group(2))))
                : Optional.empty();
    }

    private static ServedFile describe(Head head, long length) {
        return new ServedFile(
                length,
                head.header("ETag").orElse("\"\""),
                head.header("Content-Type").orElse("application/octet-stream"),
                head.header("Cache-Control").orElse("no-store"));
    }

    private static Answer expect(int status, Answer answer) {
        if (answer.status() != status) {
            throw new Refusal(answer);
        }
        return answer;
    }

    private URI at(String target) {
        return URI.create(server + ViewerToken.prefixOf(token.get()) + target);
    }
}
