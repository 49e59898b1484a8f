package dev.headwater.agent.session;

import dev.headwater.agent.cache.Store;
import dev.headwater.agent.internal.Clock;
import dev.headwater.agent.internal.ports.AgentTransport;
import dev.headwater.agent.internal.ports.Announcer;
import dev.headwater.agent.internal.ports.CacheStore;
import dev.headwater.agent.internal.ports.HttpOrigin;
import dev.headwater.agent.internal.ports.LoopTimer;
import dev.headwater.agent.internal.traversal.Signalling;
import dev.headwater.agent.internal.traversal.Traversal;
import dev.headwater.agent.origin.Chunk;
import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.pace.RenditionPace;
import dev.headwater.swarm.qos.Figure;
import dev.headwater.swarm.qos.LinkCounts;
import dev.headwater.swarm.session.internal.FileRange;
import dev.headwater.swarm.session.internal.PieceSource;
import dev.headwater.swarm.session.internal.SessionListener;
import dev.headwater.swarm.session.internal.SessionPorts;
import dev.headwater.swarm.session.internal.SessionSettings;
import dev.headwater.swarm.session.internal.SwarmSession;
import dev.headwater.swarm.session.internal.port.Hasher;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.Nat;
import dev.headwater.swarm.tracker.PeerId;
import java.security.SecureRandom;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One title's {@link SwarmSession} in an agent. It gives the session its ports, counts its traffic, and lets the
 * gateway read pieces as futures.
 */
final class AgentSession {
    private final Manifest manifest;
    private final PieceTimes times;
    private final FirstSegment firstSegment;
    private final @Nullable TitleCredentials credentials;
    private final Surroundings surroundings;
    private final ViewingMeter meter;
    private final Runnable recheckTitle;
    private final Store.Shelf cache;
    private final AgentTransport transport;
    private final Announcer tracker;
    private final @Nullable Signalling signalling;
    private final HttpOrigin origin;
    private final LoopTimer timer;
    private final SwarmSession session;
    private final PendingReads pendingReads;
    private final Runnable removeGauges;
    /** The reads that the policy's start-up rule holds back wait for this, and then try again. */
    private final CompletableFuture<Optional<Bytes>> playbackAllowed = new CompletableFuture<>();

    /**
     * Joins the swarm.
     *
     * @param credentials null for a public title
     * @param recheckTitle runs after a failure that may mean that the title has been deleted or replaced
     */
    AgentSession(
            Briefings.Decoded decoded,
            @Nullable TitleCredentials credentials,
            Surroundings surroundings,
            Clock clock,
            ViewingMeter meter,
            Runnable recheckTitle) {
        Briefing briefing = decoded.briefing();
        PeerId self = credentials == null
                ? surroundings.network().peerIdIn(briefing.manifest().infoHash())
                : credentials.self();
        Traversal traversal = surroundings.traversal();
        Events events = new Events();
        this.manifest = briefing.manifest();
        this.times = decoded.times();
        this.firstSegment = new FirstSegment(briefing, times, clock);
        this.credentials = credentials;
        this.surroundings = surroundings;
        this.meter = meter;
        this.recheckTitle = recheckTitle;
        this.cache =
                surroundings.cache().open(manifest, piece -> events.session().onPieceLost(piece));
        this.transport = new AgentTransport(surroundings.network(), briefing, self, credentials, cache, events);
        this.signalling =
                traversal == null ? null : new Signalling(traversal, surroundings.origin(), briefing.tracker(), events);
        if (traversal != null && signalling != null) {
            transport.punchHolesWith(traversal, signalling);
        }
        this.tracker = new Announcer(
                briefing,
                self,
                transport.listenPort(),
                announce -> send(briefing.tracker(), announce),
                events::onTrackerReply,
                events::onTrackerFailure);
        this.origin = new HttpOrigin(manifest, surroundings.origin(), events);
        this.timer = new LoopTimer(clock, () -> events.session().onWakeUp());
        Hasher hasher =
                (piece, content, onResult) -> onResult.accept(Hashes.isGenuine(manifest.metainfo(), piece, content));
        this.session = new SwarmSession(
                new SessionSettings(
                        SessionSettings.Swarm.of(briefing),
                        times,
                        self,
                        new SecureRandom().nextLong(),
                        /* playerTimesReads= */ true),
                new SessionPorts(transport, tracker, origin, new CacheStore(cache), hasher, timer),
                events);
        this.pendingReads = new PendingReads(clock);
        this.removeGauges = surroundings.metrics().watchTitle(manifest.id(), session::status);
        surroundings.network().join(transport);
        session.onWakeUp();
    }

    /** Empty for a public title. */
    Optional<TitleCredentials> credentials() {
        return Optional.ofNullable(credentials);
    }

    Manifest manifest() {
        return manifest;
    }

    PieceTimes times() {
        return times;
    }

    EngineStatus status() {
        return session.status();
    }

    /** Empty unless the swarm carries exactly that file: the same path, and the same entity tag. */
    Optional<FileRange> sharedRange(String path, String etag, long start, long end) {
        int file = manifest.indexOf(path);
        return file >= 0 && manifest.isShared(file) && manifest.etagOf(file).equals(etag)
                ? Optional.of(new FileRange(manifest.layout(), file, start, end))
                : Optional.empty();
    }

    boolean holds(int piece) {
        return cache.holds(piece);
    }

    /** While the origin is down there is no link for the player to measure, so what is cached is not slowed down. */
    double paceOf(FileRange range) {
        double pace = session.paceOf(range);
        return origin.isUnmeasurable() ? RenditionPace.UNPACED : pace;
    }

    /**
     * The range's first piece, whole. The result is empty if the caller should try again: the start-up rule has just
     * been met, the cached copy was damaged, or the read or the session has ended.
     */
    CompletableFuture<Optional<Bytes>> readFirstPiece(int reader, FileRange range, long bufferMillis) {
        int piece = range.firstPiece();
        if (times.isTimed(piece)) {
            firstSegment.end();
        }
        session.onRead(
                reader,
                range.limitedTo(
                        Math.max(FileRange.MAX_AWAITED_BYTES, range.layout().pieceLength() + 1)),
                bufferMillis);
        if (!session.mayDeliver(piece)) {
            return playbackAllowed.copy();
        }
        cache.markPlayed(piece);
        return cache.holds(piece) ? cache.get(piece) : pendingReads.add(reader, piece);
    }

    /** Whether the range is better fetched by plain HTTP: see {@link FirstSegment}. */
    boolean isFirstSegment(FileRange range) {
        return firstSegment.covers(range) && !cache.holds(range.firstPiece());
    }

    boolean isHoldingBack(int piece) {
        return !session.mayDeliver(piece);
    }

    /** The piece if it is in the cache, without the engine hearing of a read. */
    CompletableFuture<Optional<Bytes>> peek(int piece) {
        return cache.get(piece);
    }

    void endRead(int reader) {
        pendingReads.end(reader);
        session.onReadEnded(reader);
        firstSegment.onReadEnded();
    }

    /** Offers the swarm a chunk that the player has been given by plain HTTP. */
    void adopt(Chunk chunk) {
        sharedRange(chunk.address().path(), chunk.file().etag(), chunk.offset(), chunk.end())
                .ifPresent(range -> firstSegment.onChunk(range, () -> {
                    session.onDeliveredByPlainHttp(range.firstPiece());
                    session.adopt(range, chunk.content());
                }));
    }

    void onOriginStreams(int streams) {
        session.onOriginStreams(streams);
    }

    /** Closes, and completes when the tracker has been told. */
    CompletableFuture<?> leave() {
        close();
        return tracker.announceStopped(session.bytesLeft());
    }

    void close() {
        session.close();
        timer.cancel();
        credentials().ifPresent(TitleCredentials::close);
        removeGauges.run();
        cache.close();
        transport.leave();
        Optional.ofNullable(signalling).ifPresent(Signalling::close);
        // The readers try again at once, so they are released only after the title has let go of this session.
        surroundings.loop().execute(pendingReads::endAll);
        releaseHeldReads();
    }

    private CompletableFuture<AnnounceReply> send(String trackerUrl, Announce announce) {
        return signalling == null
                ? surroundings.origin().announce(trackerUrl, announce)
                : signalling.announce(announce, firstSegment.mayDial());
    }

    private void releaseHeldReads() {
        surroundings.loop().execute(() -> playbackAllowed.complete(Optional.empty()));
    }

    /** Takes the events of the session and of its ports to the readers, the metrics and the viewing's report. */
    private final class Events implements SessionListener, AgentTransport.Owner, HttpOrigin.Observer, Signalling.Owner {
        @Override
        public SwarmSession session() {
            return session;
        }

        @Override
        public void onPiece(int piece, Bytes content, PieceSource source, boolean isNew) {
            tracker.countDownloaded(content.length());
            if (source == PieceSource.PEER && isNew) {
                meter.add(Figure.PEER_BYTES, content.length());
            }
            pendingReads.deliver(piece, content);
        }

        @Override
        public void onCorruptPiece(PieceSource source) {
            surroundings.metrics().onCorruptPiece();
            if (source == PieceSource.ORIGIN) {
                recheckTitle.run();
            }
        }

        @Override
        public void onOriginFailure(int piece) {
            // A read goes on waiting, because a peer may bring the piece or the engine's next request may succeed.
        }

        @Override
        public void onPlaybackAllowed() {
            releaseHeldReads();
        }

        @Override
        public void onBytesFromPeer(int bytes) {
            surroundings.metrics().onBytesFromPeer(bytes);
            origin.rate().onPeerBytes(bytes);
        }

        @Override
        public void onBytesUploaded(int bytes) {
            tracker.countUploaded(bytes);
            meter.add(Figure.UPLOADED_BYTES, bytes);
        }

        @Override
        public void onOriginStreams(int streams) {
            session.onOriginStreams(streams);
        }

        @Override
        public void onBytesFromOrigin(int bytes) {
            meter.add(Figure.ORIGIN_BYTES, bytes);
        }

        @Override
        public void onRequestFailed() {
            recheckTitle.run();
        }

        @Override
        public @Nullable Nat listedNat() {
            return signalling == null ? null : signalling.listedNat();
        }

        @Override
        public void onLinkTried(LinkCounts.Transport over, boolean isMade) {
            Traversal traversal = surroundings.traversal();
            LinkCounts.Kind kind = new LinkCounts.Kind(traversal == null ? Nat.UNKNOWN : traversal.nat(), over);
            surroundings.metrics().onLinkTried(kind, isMade);
            meter.add(LinkCounts.ofOne(kind, isMade));
        }

        @Override
        public void onTrackerReply(AnnounceReply reply) {
            session.onTrackerReply(reply);
        }

        @Override
        public void onTrackerFailure() {
            session.onTrackerFailure();
            recheckTitle.run();
        }
    }
}
