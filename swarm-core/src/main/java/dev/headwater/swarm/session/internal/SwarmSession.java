package dev.headwater.swarm.session.internal;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.engine.PeerEngine;
import dev.headwater.swarm.engine.PlayerState;
import dev.headwater.swarm.engine.Read;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.pace.OriginRate;
import dev.headwater.swarm.pace.RenditionPace;
import dev.headwater.swarm.session.internal.port.PeerTransport.Link;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One peer's membership of one title's swarm, the same in an agent, a browser tab and the simulator.
 *
 * <pre>
 * player adapter -> SwarmSession -> PeerEngine
 *                        |
 *                      Ports: transport, tracker, origin, store, hasher, timer
 * </pre>
 *
 * <p>The engine decides what to fetch, from where, and whom to upload to. The session carries those decisions out
 * through its {@link SessionPorts}, verifies and stores the pieces that arrive, and passes them to its
 * {@link SessionListener}. Like the engine it does no I/O and reads no clock, and it must be called on one thread.
 */
public final class SwarmSession {
    private final SessionSettings settings;
    private final SessionPorts ports;
    private final SessionListener listener;
    private final EngineDriver driver;
    private final PieceIntake intake;
    private final OriginRequests originRequests;
    private final PlayerPacer pacer;
    private final Map<Integer, Link> links = new TreeMap<>();
    private boolean isPlaybackAllowed;

    /** Sends nothing until the first event, which is usually {@link #onWakeUp}. */
    public SwarmSession(SessionSettings settings, SessionPorts ports, SessionListener listener) {
        this.settings = settings;
        this.ports = ports;
        this.listener = listener;
        this.isPlaybackAllowed = Briefing.startsWithTheFirstPiece(
                settings.swarm().policy(), settings.swarm().originStreams());
        PeerEngine engine = new PeerEngine(
                settings.engineConfig(ports),
                ports.store().held(),
                ports.timer().nowMillis());
        this.driver = new EngineDriver(engine, ports.timer(), new Commands());
        this.intake = new PieceIntake(ports.hasher(), ports.store(), driver, listener, settings.playerTimesReads());
        this.originRequests = new OriginRequests(ports.origin(), driver, intake);
        this.pacer = new PlayerPacer(settings.times(), ports.origin(), ports.timer());
    }

    // The player's side

    /**
     * A reader begins to wait for some bytes, or has moved on. Call it even for bytes that the store holds, because the
     * engine infers the playhead from the reads.
     *
     * @param reader from 1; the same for all of one request of the player's
     * @param bufferMillis what the player has buffered ahead of these bytes, or {@link Read#UNTOLD}
     */
    public void onRead(int reader, FileRange range, long bufferMillis) {
        onRead(
                reader,
                new Read(
                        range.firstPiece(),
                        range.lastPiece(),
                        range.startsMidPiece(),
                        bufferMillis,
                        settings.playerTimesReads()));
    }

    /** The same for a caller that counts in pieces. */
    public void onRead(int reader, Read read) {
        driver.submit((engine, now) -> {
            engine.onRoomAhead(ports.store().roomAhead());
            engine.onRead(now, reader, read);
        });
    }

    public void onReadEnded(int reader) {
        driver.submit((engine, now) -> engine.onReadEnded(now, reader));
    }

    /** A player that reports its position, and reads nothing ahead, has started, stopped or sought. */
    public void onPlayer(PlayerState player) {
        driver.submit((engine, now) -> engine.onPlayer(now, player));
    }

    /** The player stops or resumes loading. While it is stopped nothing is fetched ahead, and uploads go on. */
    public void onLoading(boolean isLoading) {
        driver.submit((engine, now) -> engine.onLoading(now, isLoading));
    }

    /** Offers the swarm the whole pieces among some bytes that the player has fetched by plain HTTP. */
    public void adopt(FileRange range, Bytes content) {
        OriginRate link = ports.origin().rate();
        if (link.bytesPerSecond().isPresent()) {
            long pieceMillis = (long) (1000.0
                    * range.layout().pieceLength()
                    / link.bytesPerSecond().getAsDouble());
            driver.submit((engine, now) -> engine.onOriginMeasured(now, pieceMillis, link.roundTripMillis()));
        }
        intake.adopt(range, content);
    }

    /** Offers the swarm a piece that was fetched by plain HTTP, and that no player has read. */
    public void onPieceByPlainHttp(int piece, Bytes content) {
        intake.onPieceFromOrigin(piece, content);
    }

    /** If the piece holds media the player has begun to play, and to hold it back now would stall it. */
    public void onDeliveredByPlainHttp(int piece) {
        if (settings.times().isTimed(piece)) {
            driver.submit(PeerEngine::onPlaybackBegun);
            allowPlayback();
        }
    }

    /** False for media until the policy's start-up rule is met. Playlists and indexes are never held back. */
    public boolean mayDeliver(int piece) {
        return isPlaybackAllowed || !settings.times().isTimed(piece);
    }

    /** See {@link PeerEngine#startUpProgress}. */
    public double startUpProgress() {
        return driver.startUpProgress();
    }

    /** The rate, in bytes a second, at which the player should see these bytes arrive: see {@link RenditionPace}. */
    public double paceOf(FileRange range) {
        return pacer.bytesPerSecondFor(range);
    }

    // The transport's side

    /** The handshakes are done. {@code remote} is the address that was dialled, or that the neighbour dialled from. */
    public void onConnected(int number, Link link, PeerId peer, PeerAddress remote, boolean dialled) {
        links.put(number, link);
        driver.submit((engine, now) -> engine.onConnected(now, number, peer, remote, dialled));
    }

    public void onDialFailure(PeerAddress address) {
        driver.submit((engine, now) -> engine.onDialFailure(now, address));
    }

    public void onMessage(int link, PeerMessage message) {
        driver.submit((engine, now) -> engine.onMessage(now, link, message));
    }

    /** A whole piece has come, whose hash is not yet checked. */
    public void onPieceFromPeer(int link, int piece, Bytes content) {
        intake.onPieceFromPeer(link, piece, content);
    }

    /** The upload of a piece over the link has begun, or has ended. */
    public void onUpload(int link, boolean underWay) {
        driver.submit((engine, now) -> engine.onUpload(now, link, underWay));
    }

    /** See {@link PeerEngine#isDownlinkBusy}. */
    public boolean isDownlinkBusy() {
        return driver.isDownlinkBusy();
    }

    /** Either side has closed the link. */
    public void onDisconnected(int link) {
        links.remove(link);
        driver.submit((engine, now) -> engine.onDisconnected(now, link));
    }

    // The other ports

    public void onTrackerReply(AnnounceReply reply) {
        driver.submit((engine, now) -> engine.onTrackerReply(now, reply));
    }

    public void onTrackerFailure() {
        driver.submit(PeerEngine::onTrackerFailure);
    }

    /** The origin has said how many viewers it could carry with no swarm. */
    public void onOriginStreams(int streams) {
        driver.submit((engine, now) -> engine.onOriginStreams(streams));
    }

    public void onPieceLost(int piece) {
        intake.onPieceLost(piece);
    }

    public void onWakeUp() {
        driver.onWakeUp();
    }

    // The session as a whole

    public EngineStatus status() {
        return driver.status();
    }

    /** Whether the viewer will want nothing more, unless it seeks. */
    public boolean isComplete() {
        return driver.isComplete();
    }

    /** How much of the title the store lacks, which an announce calls {@code left}. */
    public long bytesLeft() {
        long left = 0;
        for (int piece = 0; piece < settings.times().pieceCount(); piece++) {
            left += ports.store().holds(piece) ? 0 : settings.swarm().lengthOf().applyAsInt(piece);
        }
        return left;
    }

    /** Closes the links. Events that still come from the ports are ignored. */
    public void close() {
        driver.stop();
        intake.close();
        List.copyOf(links.values()).forEach(Link::close);
    }

    private @Nullable PartialPiece partOf(int piece) {
        for (Map.Entry<Integer, Link> link : links.entrySet()) {
            Bytes start = link.getValue().receivedPartOf(piece);
            if (start.length() > 0) {
                return new PartialPiece(
                        link.getKey(), start, settings.swarm().lengthOf().applyAsInt(piece));
            }
        }
        return null;
    }

    private void allowPlayback() {
        if (!isPlaybackAllowed) {
            isPlaybackAllowed = true;
            listener.onPlaybackAllowed();
        }
    }

    /** Passes each of the engine's commands to the port that can carry it out. */
    private final class Commands implements CommandHandler {
        @Override
        public void send(int link, PeerMessage message) {
            Link open = links.get(link);
            if (open != null) {
                open.send(message);
            }
        }

        @Override
        public void sendToAll(PeerMessage message) {
            ports.transport().sendToAll(links.values(), message);
        }

        @Override
        public void dial(PeerAddress address) {
            ports.transport().dial(address);
        }

        @Override
        public void disconnect(int link) {
            Link open = links.remove(link);
            if (open != null) {
                open.close();
            }
        }

        @Override
        public void askOrigin(Command.AskOrigin request) {
            // The origin may answer these two kinds with another piece, to which a range would not apply.
            boolean mayGetAnother = request.reason() == Reason.MISSING || request.reason() == Reason.SEED;
            originRequests.send(request, mayGetAnother ? null : partOf(request.piece()));
        }

        @Override
        public void cancelOrigin(int piece) {
            originRequests.cancel(piece);
        }

        @Override
        public void askTracker(Command.AskTracker request) {
            ports.tracker().announce(request, bytesLeft());
        }

        @Override
        public void startPlayback() {
            allowPlayback();
        }
    }
}
