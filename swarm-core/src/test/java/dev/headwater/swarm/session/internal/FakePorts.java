package dev.headwater.swarm.session.internal;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineConfig;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.pace.OriginRate;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.session.internal.port.EngineTimer;
import dev.headwater.swarm.session.internal.port.Hasher;
import dev.headwater.swarm.session.internal.port.OriginHttp;
import dev.headwater.swarm.session.internal.port.PeerTransport;
import dev.headwater.swarm.session.internal.port.PieceStore;
import dev.headwater.swarm.session.internal.port.TrackerClient;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/** All of a session's ports, and its listener. They record what they are asked, and a test supplies the answers. */
final class FakePorts
        implements PeerTransport, TrackerClient, OriginHttp, PieceStore, Hasher, EngineTimer, SessionListener {
    /** The hasher takes any other content for genuine. */
    static final Bytes CORRUPT = Bytes.utf8("corrupt");

    final List<Request> requests = new ArrayList<>();
    final List<Runnable> pendingHashes = new ArrayList<>();
    final List<Runnable> pendingWrites = new ArrayList<>();
    final List<String> heard = new ArrayList<>();
    final BitSet stored = new BitSet();
    final List<Long> announcedBytesLeft = new ArrayList<>();
    long now;
    Bytes lastVerified;
    boolean findsAllCorrupt;
    boolean hashesLater;
    boolean writesLater;
    boolean keepsNothing;

    private final OriginRate rate = new OriginRate();

    static final class Request {
        final int piece;
        final int firstByte;
        final OriginHttp.Listener listener;
        boolean isAborted;

        Request(int piece, int firstByte, OriginHttp.Listener listener) {
            this.piece = piece;
            this.firstByte = firstByte;
            this.listener = listener;
        }
    }

    SwarmSession session(Policy policy) {
        Manifest manifest = Samples.manifest();
        Briefing briefing = new Briefing(manifest, "/announce", policy, Tuning.DEFAULTS, Briefing.UNLIMITED);
        PieceTimes times = new PieceTimes(manifest.timeline(), manifest.layout().pieceCount());
        SwarmSession session = new SwarmSession(
                new SessionSettings(SessionSettings.Swarm.of(briefing), times, Samples.peerId(1), 1, true),
                new SessionPorts(this, this, this, this, this, this),
                this);
        session.onWakeUp();
        return session;
    }

    @Override
    public void dial(PeerAddress address) {}

    @Override
    public int listenPort() {
        return 6881;
    }

    @Override
    public long firstLinkMillis() {
        return EngineConfig.TCP_FIRST_LINK_MILLIS;
    }

    @Override
    public boolean mayUpload() {
        return true;
    }

    @Override
    public void announce(Command.AskTracker request, long bytesLeft) {
        announcedBytesLeft.add(bytesLeft);
    }

    @Override
    public Runnable requestPiece(Command.AskOrigin ask, int firstByte, OriginHttp.Listener listener) {
        Request request = new Request(ask.piece(), firstByte, listener);
        requests.add(request);
        return () -> request.isAborted = true;
    }

    @Override
    public void probe(String path, int bytes) {
        throw new AssertionError("a title with one rendition needs no probe");
    }

    @Override
    public OriginRate rate() {
        return rate;
    }

    @Override
    public BitSet held() {
        return (BitSet) stored.clone();
    }

    @Override
    public boolean holds(int piece) {
        return stored.get(piece);
    }

    @Override
    public void put(int piece, Bytes content, Runnable onWritten) {
        stored.set(piece, !keepsNothing);
        runOrAdd(writesLater, pendingWrites, onWritten);
    }

    @Override
    public int roomAhead() {
        return 100;
    }

    @Override
    public void verify(int piece, Bytes content, Consumer<Boolean> onResult) {
        lastVerified = content;
        runOrAdd(hashesLater, pendingHashes, () -> onResult.accept(!findsAllCorrupt && !content.equals(CORRUPT)));
    }

    @Override
    public long nowMillis() {
        return now;
    }

    @Override
    public void wakeAt(long millis) {}

    @Override
    public void onPiece(int piece, Bytes content, PieceSource source, boolean isNew) {
        heard.add("piece " + piece + " from " + source);
    }

    @Override
    public void onCorruptPiece(PieceSource source) {
        heard.add("corrupt from " + source);
    }

    @Override
    public void onOriginFailure(int piece) {
        heard.add("failed " + piece);
    }

    @Override
    public void onPlaybackAllowed() {
        heard.add("play");
    }

    private static void runOrAdd(boolean later, List<Runnable> pending, Runnable task) {
        if (later) {
            pending.add(task);
        } else {
            task.run();
        }
    }
}
