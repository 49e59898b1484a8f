package dev.headwater.agent.session;

import dev.headwater.agent.cache.Store;
import dev.headwater.agent.origin.Chunk;
import dev.headwater.agent.peers.Connection;
import dev.headwater.agent.peers.PeerNetwork;
import dev.headwater.agent.peers.Swarm;
import dev.headwater.agent.peers.Tickets;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineConfig;
import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.engine.PeerEngine;
import dev.headwater.swarm.engine.Read;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.qos.Figure;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Ladders;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.wire.Handshake;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One title's engine, wired to the sockets, the origin, the cache and the players. It decides nothing itself. */
final class Session implements Swarm {

    /** How much of a long request counts as awaited: a player that asks for a whole film may hang up at any moment. */
    private static final int AWAITED_BYTES = 1 << 20;
    /** Stands for the reads that plain HTTP has already served. */
    private static final int PAST_READER = 0;

    private final Manifest manifest;
    private final Surroundings surroundings;
    private final @Nullable Pass pass;
    private final ViewingMeter meter;
    private final Runnable onDoubt;
    private final Handshake handshake;
    private final Store.Shelf shelf;
    private final EngineDriver driver;
    private final Announcer announcer;
    private final OriginRequests originRequests;
    private final WaitingReads waiting;
    private final Map<Integer, Connection> connections = new HashMap<>();
    private final Runnable stopWatching;
    private final PieceTimes times;
    /** Holds the first reads until the policy's start-up rule is met; each is then tried again. */
    private final CompletableFuture<Optional<Bytes>> mayPlay = new CompletableFuture<>();

    private boolean closed;

    /** Joins the swarm. {@code onDoubt} runs when a refusal suggests that the title is no longer published. */
    Session(
            Briefing briefing,
            PieceTimes times,
            @Nullable Pass pass,
            Surroundings surroundings,
            ViewingMeter meter,
            Runnable onDoubt) {
        SeededRandom random = new SeededRandom(new SecureRandom().nextLong());
        PeerNetwork network = surroundings.network();
        this.manifest = briefing.manifest();
        this.surroundings = surroundings;
        this.pass = pass;
        this.meter = meter;
        this.onDoubt = onDoubt;
        this.handshake = Handshake.ours(manifest.infoHash(), pass == null ? PeerId.generate(random) : pass.self());
        this.shelf = surroundings.cache().open(manifest, this::onPieceLost);
        this.times = times;
        if (briefing.startsWithTheFirstPiece()) {
            mayPlay.complete(Optional.empty());
        }
        EngineConfig config = new EngineConfig(
                times,
                briefing.policy(),
                network.mayUpload() ? briefing.tuning() : briefing.tuning().with(Setting.UPLOAD_SLOTS, 0),
                handshake.peerId(),
                network.port(),
                shelf.roomAhead(),
                briefing.originStreams(),
                random.nextLong());
        this.driver = new EngineDriver(
                new PeerEngine(config, shelf.held(), Surroundings.nowMillis()), surroundings.loop(), this::carryOut);
        this.originRequests =
                new OriginRequests(manifest, surroundings.origin(), driver, this::keepFromOrigin, onDoubt);
        this.announcer = new Announcer(briefing, handshake.peerId(), surroundings, shelf);
        this.waiting = new WaitingReads(surroundings.loop());
        this.stopWatching = surroundings.metrics().watchTitle(manifest.id(), driver::status);
        network.join(this);
        driver.tell(PeerEngine::onWakeUp);
    }

    /** Empty for a public title. */
    Optional<Pass> pass() {
        return Optional.ofNullable(pass);
    }

    Manifest manifest() {
        return manifest;
    }

    PieceTimes times() {
        return times;
    }

    Ladders ladders() {
        return times.ladders();
    }

    /** The track that some bytes of a file belong to, if a player chooses its bit rate by how fast they come. */
    OptionalInt adaptiveTrackOf(int file, long offset, long end) {
        // The first piece of a file may be timeless for holding its index too.
        return IntStream.of(layout().pieceAt(file, offset), layout().pieceAt(file, end - 1))
                .filter(times::isTimed)
                .map(times::trackOf)
                .filter(times.ladders()::isAdaptive)
                .findFirst();
    }

    EngineStatus status() {
        return driver.status();
    }

    /** The file's index if the swarm carries exactly that file, and otherwise -1. */
    int indexOfShared(String path, String etag) {
        int index = manifest.indexOf(path);
        return index >= 0 && manifest.isShared(index) && manifest.etagOf(index).equals(etag) ? index : -1;
    }

    boolean holds(int file, long offset) {
        return shelf.holds(layout().pieceAt(file, offset));
    }

    /** The piece that holds a file's byte at {@code offset}. Empty if the read or the session ends first. */
    CompletableFuture<Optional<Bytes>> read(int reader, int file, long offset, long end, long toldBufferMillis) {
        int piece = layout().pieceAt(file, offset);
        int lastPiece =
                layout().pieceAt(file, Math.min(end, offset + Math.max(AWAITED_BYTES, layout().pieceLength() + 1)) - 1);
        Read read = new Read(piece, lastPiece, offset % layout().pieceLength() != 0, toldBufferMillis);
        driver.tell((engine, now) -> {
            engine.onRoomAhead(shelf.roomAhead());
            engine.onRead(now, reader, read);
        });
        if (!mayPlay.isDone() && times.isTimed(piece)) {
            return mayPlay.copy();
        }
        shelf.markPlayed(piece);
        // A piece that is held but spoiled comes back empty, and the reader's next try waits for a fresh copy.
        return shelf.holds(piece) ? shelf.get(piece) : waiting.add(reader, piece);
    }

    void onOriginStreams(int streams) {
        driver.tell((engine, now) -> engine.onOriginStreams(streams));
    }

    void endRead(int reader) {
        waiting.end(reader);
        driver.tell((engine, now) -> engine.onReadEnded(now, reader));
    }

    /** Keeps the whole pieces in a chunk that plain HTTP brought, and lets the playhead know that they were read. */
    void adopt(Chunk chunk) {
        int file = indexOfShared(chunk.address().path(), chunk.file().etag());
        if (file < 0) {
            return;
        }
        List<Integer> adopted = new ArrayList<>();
        for (int piece :
                layout().piecesWithin(file, chunk.offset(), chunk.content().length())) {
            int start = (int) (layout().offsetInFile(piece) - chunk.offset());
            keep(piece, chunk.content().slice(start, layout().lengthOf(piece)))
                    .ifPresent(written -> adopted.add(piece));
        }
        if (times.isTimed(layout().pieceAt(file, chunk.offset()))) {
            // The player has begun on plain HTTP, and holding it now would be a stall.
            letPlay();
            driver.tell(PeerEngine::onPlaybackBegun);
        }
        driver.tell((engine, now) -> {
            adopted.forEach(piece -> engine.onPieceFromOrigin(now, piece));
            adopted.forEach(piece -> engine.onRead(now, PAST_READER, new Read(piece, piece, false)));
            engine.onReadEnded(now, PAST_READER);
        });
    }

    /** Closes, and completes when the tracker has been told. */
    CompletableFuture<?> leave() {
        close();
        return announcer.leave();
    }

    void close() {
        closed = true;
        driver.stop();
        pass().ifPresent(Pass::close);
        stopWatching.run();
        shelf.close();
        surroundings.network().leave(this);
        List.copyOf(connections.values()).forEach(Connection::close);
        surroundings.loop().execute(waiting::endAll);
        letPlay();
    }

    private void carryOut(Command command) {
        if (command instanceof Command.Send send) {
            Optional.ofNullable(connections.get(send.link())).ifPresent(connection -> connection.send(send.message()));
        } else if (command instanceof Command.SendToAll all) {
            List.copyOf(connections.values()).forEach(connection -> connection.send(all.message()));
        } else if (command instanceof Command.Disconnect disconnect) {
            Optional.ofNullable(connections.remove(disconnect.link())).ifPresent(Connection::close);
        } else if (command instanceof Command.Dial dial) {
            surroundings.network().dial(this, dial.address());
        } else if (command instanceof Command.AskOrigin ask) {
            originRequests.ask(ask);
        } else if (command instanceof Command.CancelOrigin stale) {
            originRequests.cancel(stale.piece());
        } else if (command instanceof Command.AskTracker ask) {
            askTracker(ask);
        } else if (command instanceof Command.StartPlayback) {
            letPlay();
        }
    }

    /** Later, since the readers that go on would give the engine events in the middle of its commands. */
    private void letPlay() {
        surroundings.loop().execute(() -> mayPlay.complete(Optional.empty()));
    }

    private void askTracker(Command.AskTracker ask) {
        announcer.announce(ask.wantedPeers(), ask.whereabouts()).whenComplete((reply, failure) -> {
            if (failure == null) {
                driver.tell((engine, now) -> engine.onTrackerReply(now, reply));
            } else {
                driver.tell(PeerEngine::onTrackerFailure);
                onDoubt.run();
            }
        });
    }

    private CompletableFuture<Void> keepFromOrigin(int piece, Bytes content) {
        meter.add(Figure.ORIGIN_BYTES, content.length());
        return keep(piece, content)
                .orElseThrow(() -> new FormatException("it fails its hash check"))
                .thenRun(() -> {
                    driver.tell((engine, now) -> engine.onPieceFromOrigin(now, piece));
                    reportIfLostAlready(piece);
                });
    }

    /**
     * Checks a piece, and if it is genuine, gives it to the cache and the waiting readers. The engine should hear of it
     * when the returned write ends, so that a slow disk slows the downloads and they do not pile up in memory.
     */
    private Optional<CompletableFuture<?>> keep(int piece, Bytes content) {
        if (!Hashes.isGenuine(manifest.metainfo(), piece, content)) {
            surroundings.metrics().onCorruptPiece();
            return Optional.empty();
        }
        announcer.countDownloaded(content.length());
        CompletableFuture<?> written = closed ? CompletableFuture.completedFuture(null) : shelf.put(piece, content);
        waiting.deliver(piece, content);
        return Optional.of(written);
    }

    /** A very small cache can drop a piece before the engine has heard that it came. */
    private void reportIfLostAlready(int piece) {
        if (!shelf.holds(piece)) {
            onPieceLost(piece);
        }
    }

    private void onPieceLost(int piece) {
        driver.tell((engine, now) -> engine.onPieceLost(now, piece));
    }

    @Override
    public Handshake handshake() {
        return handshake;
    }

    @Override
    public PieceLayout layout() {
        return manifest.layout();
    }

    @Override
    public Optional<Tickets> tickets() {
        return Optional.ofNullable(pass);
    }

    @Override
    public void onConnected(Connection connection, PeerId peer, PeerAddress remote, boolean dialled) {
        connections.put(connection.number(), connection);
        driver.tell((engine, now) -> engine.onConnected(now, connection.number(), peer, remote, dialled));
    }

    @Override
    public void onDialFailure(PeerAddress address) {
        driver.tell((engine, now) -> engine.onDialFailure(now, address));
    }

    @Override
    public void onMessage(Connection connection, PeerMessage message) {
        driver.tell((engine, now) -> engine.onMessage(now, connection.number(), message));
    }

    @Override
    public void onPiece(Connection connection, int piece, Bytes content) {
        surroundings.metrics().onBytesFromPeer(content.length());
        surroundings.origin().meter().onPeerBytes(content.length());
        boolean isNew = !shelf.holds(piece);
        keep(piece, content)
                .ifPresentOrElse(
                        written -> written.thenRun(() -> {
                            meter.add(Figure.PEER_BYTES, isNew ? content.length() : 0);
                            driver.tell((engine, now) -> engine.onPieceFromPeer(now, connection.number(), piece));
                            reportIfLostAlready(piece);
                        }),
                        () -> driver.tell((engine, now) -> engine.onCorruptPiece(now, connection.number())));
    }

    @Override
    public void onUpload(Connection connection, boolean underWay) {
        driver.tell((engine, now) -> engine.onUpload(now, connection.number(), underWay));
    }

    @Override
    public void onClosed(Connection connection) {
        connections.remove(connection.number());
        driver.tell((engine, now) -> engine.onDisconnected(now, connection.number()));
    }

    @Override
    public CompletableFuture<Optional<Bytes>> pieceToUpload(int piece) {
        return shelf.get(piece);
    }

    @Override
    public void onBytesUploaded(int bytes) {
        announcer.countUploaded(bytes);
        meter.add(Figure.UPLOADED_BYTES, bytes);
    }
}
