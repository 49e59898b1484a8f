package dev.headwater.browser;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.session.internal.FileRange;
import dev.headwater.swarm.session.internal.PieceSource;
import dev.headwater.swarm.session.internal.SessionListener;
import dev.headwater.swarm.session.internal.SessionPorts;
import dev.headwater.swarm.session.internal.SessionSettings;
import dev.headwater.swarm.session.internal.SwarmSession;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.wire.Handshake;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.teavm.jso.JSByRef;
import org.teavm.jso.JSExport;

/**
 * A browser tab's peer, as JavaScript sees it. It makes a {@link SwarmSession} whose ports call the {@link Page}, and
 * passes each of the page's events to the session or to the port that waits for it. It reads no clock, so it runs on a
 * JVM too: each event brings the time, in milliseconds.
 */
public final class Tab {
    /** A read is gathered in memory, so a longer one is left to plain HTTP. */
    private static final int MAX_READ_BYTES = 64 << 20;

    private final Briefing briefing;
    private final PieceTimes times;
    private final PeerId self;
    private final Page page;
    private final PageTimer timer;
    private final PageHasher hasher;
    private final PageOrigin origin;
    private final WebRtcTransport transport;
    private final MemoryStore store;
    private final PieceStats stats;
    private final SwarmSession session;
    private final FragmentReads reads;
    private final DataChannelLink.Context linkContext;

    Tab(long now, Briefing briefing, long seed, int memoryBytes, Page page) {
        SeededRandom random = new SeededRandom(seed);
        Manifest manifest = briefing.manifest();
        PieceLayout layout = manifest.layout();
        this.briefing = briefing;
        this.page = page;
        times = new PieceTimes(manifest.timeline(), layout.pieceCount());
        self = PeerId.generate(random);
        timer = new PageTimer(now, page);
        hasher = new PageHasher(manifest.metainfo(), page);
        origin = new PageOrigin(manifest, timer, page);
        transport = new WebRtcTransport(page);
        store = new MemoryStore(layout, memoryBytes, this::onEvicted);
        stats = new PieceStats(layout.pieceCount());
        session = new SwarmSession(
                new SessionSettings(
                        SessionSettings.Swarm.of(briefing),
                        times,
                        self,
                        random.nextLong(),
                        /* playerTimesReads= */ false),
                new SessionPorts(transport, transport, origin, store, hasher, timer),
                new Listener());
        reads = new FragmentReads(session, store, origin.rate(), page);
        linkContext = new DataChannelLink.Context(
                Handshake.ours(manifest.infoHash(), self), layout, store, session, transport);
    }

    @JSExport
    public String peerId() {
        return self.bytes().codePoints();
    }

    @JSExport
    public String infoHash() {
        return briefing.manifest().infoHash().bytes().codePoints();
    }

    /** Changes when the title's id is published again with other content. */
    @JSExport
    public String revision() {
        return briefing.manifest().revision();
    }

    /** Whether the swarm can bring these bytes of a file. An end of 0 is the end of the file. */
    @JSExport
    public boolean carries(String path, double start, double end) {
        return sharedRange(path, (long) start, (long) end) != null;
    }

    /** The announce URL; one that starts with '/' is on the origin itself. */
    @JSExport
    public String tracker() {
        return briefing.tracker();
    }

    /** Whether peers must show tickets. The page checks them, and passes on no link whose peer has none. */
    @JSExport
    public boolean isPrivate() {
        return briefing.isPrivate();
    }

    /** The timer has fired. The page also calls this once at the start, and the tab then joins its swarm. */
    @JSExport
    public void onWakeUp(double now) {
        timer.advanceTo(now);
        session.onWakeUp();
    }

    /**
     * The player asks for bytes of a file, which play after so much buffer. An end of 0 is the end of the file. It ends
     * in {@link Page#deliver} or {@link Page#giveUp}.
     */
    @JSExport
    public void read(double now, int reader, String path, double start, double end, int bufferMillis) {
        timer.advanceTo(now);
        FileRange range = sharedRange(path, (long) start, (long) end);
        if (range == null) {
            page.giveUp(reader);
        } else {
            reads.begin(reader, range, bufferMillis);
        }
    }

    /** The player says how much of its buffer is left while a read waits. */
    @JSExport
    public void onBuffer(double now, int reader, int bufferMillis) {
        timer.advanceTo(now);
        reads.onBuffer(reader, bufferMillis);
    }

    @JSExport
    public void endRead(double now, int reader) {
        timer.advanceTo(now);
        reads.end(reader);
    }

    /** The player stops or resumes loading. While it is stopped nothing is fetched ahead, and uploads go on. */
    @JSExport
    public void onLoading(double now, boolean loading) {
        timer.advanceTo(now);
        session.onLoading(loading);
    }

    /** The player has fetched these bytes of a file by plain HTTP. */
    @JSExport
    public void onPlainBytes(double now, String path, double start, @JSByRef byte[] content) {
        timer.advanceTo(now);
        FileRange range = sharedRange(path, (long) start, (long) start + content.length);
        if (range != null && range.length() == content.length) {
            session.adopt(range, Bytes.adopt(content));
            session.onDeliveredByPlainHttp(range.lastPiece());
        }
    }

    @JSExport
    public void onPlainTiming(double askedAt, double answeredAt, double endedAt, int bytes) {
        origin.onPlainTiming((long) askedAt, (long) answeredAt, (long) endedAt, bytes);
    }

    /** Each list is its peers' ids joined together, with no separator. */
    @JSExport
    public void onTrackerReply(double now, int intervalSeconds, int seeders, int leechers, String peers, String near) {
        timer.advanceTo(now);
        session.onTrackerReply(
                new AnnounceReply(intervalSeconds, seeders, leechers, addresses(peers), addresses(near)));
    }

    @JSExport
    public void onTrackerFailure(double now) {
        timer.advanceTo(now);
        session.onTrackerFailure();
    }

    @JSExport
    public void onDialFailure(double now, String peer) {
        timer.advanceTo(now);
        session.onDialFailure(PeerAddress.ofTab(idOf(peer)));
    }

    @JSExport
    public void onLinkOpened(double now, int link, String peer, boolean dialled) {
        timer.advanceTo(now);
        transport.onOpened(link, new DataChannelLink(link, idOf(peer), dialled, linkContext));
    }

    @JSExport
    public void onLinkData(double now, int link, @JSByRef byte[] data) {
        timer.advanceTo(now);
        origin.rate().onPeerBytes(data.length);
        transport.onData(link, data);
    }

    @JSExport
    public void onDrained(double now, int link) {
        timer.advanceTo(now);
        transport.onDrained(link);
    }

    @JSExport
    public void onLinkClosed(double now, int link) {
        timer.advanceTo(now);
        transport.onClosed(link);
    }

    /** The head of a response has come. The last three are its Headwater headers, each empty if it is absent. */
    @JSExport
    public void onOriginHead(double now, int request, int status, String piece, String wait, String holders) {
        timer.advanceTo(now);
        origin.onHead(
                request,
                status,
                Map.of(
                        OriginAnswer.PIECE_HEADER,
                        piece,
                        OriginAnswer.WAIT_HEADER,
                        wait,
                        OriginAnswer.HOLDERS_HEADER,
                        holders));
    }

    /** The origin has said, in {@link OriginAnswer#STREAMS_HEADER}, how many tabs of this title it could carry. */
    @JSExport
    public void onOriginStreams(double now, int streams) {
        timer.advanceTo(now);
        session.onOriginStreams(streams);
    }

    @JSExport
    public void onOriginBody(double now, int request, @JSByRef byte[] body) {
        timer.advanceTo(now);
        origin.onBody(request, Bytes.adopt(body));
    }

    @JSExport
    public void onOriginFailure(double now, int request) {
        timer.advanceTo(now);
        origin.onFailure(request);
    }

    @JSExport
    public void onHashed(double now, int check, @JSByRef byte[] hash) {
        timer.advanceTo(now);
        hasher.onHashed(check, Bytes.adopt(hash));
    }

    /** From 0 to below 1 while the viewer is held back because the origin is short of bandwidth, and otherwise 1. */
    @JSExport
    public double startUpProgress() {
        return session.startUpProgress();
    }

    @JSExport
    public Gauges gauges() {
        return new Gauges(
                briefing.manifest().timeline(), times, session.status(), origin.pieceBytes(), store.heldBytes(), stats);
    }

    /** Null unless the swarm carries all of these bytes. An end of 0 is the end of the file. */
    private @Nullable FileRange sharedRange(String path, long start, long end) {
        Manifest manifest = briefing.manifest();
        int file = manifest.indexOf(path);
        if (file < 0 || !manifest.isShared(file)) {
            return null;
        }
        long length = manifest.files().get(file).length();
        long until = end == 0 ? length : end;
        boolean isValid = start >= 0 && start < until && until <= length && until - start <= MAX_READ_BYTES;
        return isValid ? new FileRange(manifest.layout(), file, start, until) : null;
    }

    private void onEvicted(int piece) {
        session.onPieceLost(piece);
    }

    private static List<PeerAddress> addresses(String ids) {
        List<PeerAddress> addresses = new ArrayList<>();
        for (int end = PeerId.LENGTH; end <= ids.length(); end += PeerId.LENGTH) {
            addresses.add(PeerAddress.ofTab(idOf(ids.substring(end - PeerId.LENGTH, end))));
        }
        return addresses;
    }

    private static PeerId idOf(String codePoints) {
        return new PeerId(Bytes.fromCodePoints(codePoints));
    }

    private final class Listener implements SessionListener {
        @Override
        public void onPiece(int piece, Bytes content, PieceSource source, boolean isNew) {
            if (isNew) {
                stats.onNewPiece(piece, content.length(), source);
            }
            reads.onPiece(piece, content, source);
        }

        @Override
        public void onCorruptPiece(PieceSource source) {
            stats.onCorruptPiece(source);
        }

        @Override
        public void onOriginFailure(int piece) {
            reads.onOriginFailure(piece);
        }

        @Override
        public void onPlaybackAllowed() {
            reads.onPlaybackAllowed();
        }
    }
}
