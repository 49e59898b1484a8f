package dev.headwater.browser;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineConfig;
import dev.headwater.swarm.engine.PeerEngine;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.pace.OriginRate;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.Whereabouts;
import dev.headwater.swarm.wire.Handshake;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.teavm.jso.JSByRef;
import org.teavm.jso.JSExport;

/**
 * One title's engine, wired to a {@link Page}. It decides nothing itself. Like the engine it reads no clock, so it runs
 * on a JVM too: each event brings the time, in milliseconds.
 */
public final class Tab {
    /** Opening a WebRTC link takes some ten round trips, of which two go through the tracker. */
    private static final long FIRST_LINK_MILLIS = 6_000;

    private final Briefing briefing;
    private final PieceTimes times;
    private final PeerId self;
    private final Page page;
    private final OriginRate rate = new OriginRate();
    private final PieceStore store;
    private final Driver driver;
    private final Checks checks;
    private final Reads reads;
    private final Intake intake;
    private final OriginRequests origin;
    private final Links links;

    Tab(long now, Briefing briefing, long seed, int memoryBytes, Page page) {
        SeededRandom random = new SeededRandom(seed);
        Manifest manifest = briefing.manifest();
        PieceLayout layout = manifest.layout();
        this.briefing = briefing;
        this.page = page;
        times = new PieceTimes(manifest.timeline(), layout.pieceCount());
        self = PeerId.generate(random);
        store = new PieceStore(layout, memoryBytes);
        EngineConfig config = new EngineConfig(
                times,
                briefing.policy(),
                briefing.tuning(),
                self,
                PeerAddress.TAB_PORT,
                store.roomAhead(),
                briefing.originStreams(),
                random.nextLong(),
                FIRST_LINK_MILLIS);
        driver = new Driver(new PeerEngine(config, new BitSet(), now), page, this::carryOut);
        checks = new Checks(manifest.metainfo(), page);
        reads = new Reads(briefing, times, store, driver, new Pace(times, rate, driver, page), page);
        intake = new Intake(layout, checks, store, reads, driver);
        origin = new OriginRequests(manifest, rate, intake, driver, page);
        links = new Links(
                new Links.Surroundings(Handshake.ours(manifest.infoHash(), self), layout, store, intake, driver, page));
    }

    @JSExport
    public String peerId() {
        return self.bytes().codePoints();
    }

    @JSExport
    public String infoHash() {
        return briefing.manifest().infoHash().bytes().codePoints();
    }

    /** Differs from that of any other content that is published under the title's id. */
    @JSExport
    public String revision() {
        return briefing.manifest().revision();
    }

    /** Whether the swarm can bring these bytes of a file. An end of 0 is the end of the file. */
    @JSExport
    public boolean carries(String path, double start, double end) {
        return Extent.of(briefing.manifest(), path, (long) start, (long) end) != null;
    }

    /** The announce URL; one that starts with '/' is on the origin itself. */
    @JSExport
    public String tracker() {
        return briefing.tracker();
    }

    /** Whether its links need tickets. The page sees to those, and opens no link to the tab without one. */
    @JSExport
    public boolean isPrivate() {
        return briefing.isPrivate();
    }

    /** Also the first event, with which the tab joins its swarm. */
    @JSExport
    public void onWakeUp(double now) {
        driver.at(now);
        driver.onWakeUp();
    }

    /**
     * The player asks for bytes of a file, which play after so much buffer. An end of 0 is the end of the file. It ends
     * in {@link Page#deliver} or {@link Page#giveUp}.
     */
    @JSExport
    public void read(double now, int reader, String path, double start, double end, int bufferMillis) {
        driver.at(now);
        Extent extent = Extent.of(briefing.manifest(), path, (long) start, (long) end);
        if (extent == null) {
            page.giveUp(reader);
        } else {
            reads.begin(reader, extent, bufferMillis);
        }
    }

    /** What is left of the buffer while a read waits. */
    @JSExport
    public void onBuffer(double now, int reader, int bufferMillis) {
        driver.at(now);
        reads.onBuffer(reader, bufferMillis);
    }

    @JSExport
    public void endRead(double now, int reader) {
        driver.at(now);
        reads.end(reader);
    }

    /** The player stops or resumes loading. While it is stopped nothing is fetched ahead, and uploads go on. */
    @JSExport
    public void onLoading(double now, boolean loading) {
        driver.at(now);
        driver.tell((engine, at) -> engine.onLoading(at, loading));
    }

    /** The player has got bytes of a file past the swarm. */
    @JSExport
    public void onPlainBytes(double now, String path, double start, @JSByRef byte[] content) {
        driver.at(now);
        Extent extent = Extent.of(briefing.manifest(), path, (long) start, (long) start + content.length);
        if (extent == null) {
            return;
        }
        intake.adopt(extent, Bytes.adopt(content));
        if (times.isTimed(extent.lastPiece())) {
            // The player has begun, and holding it now would be a stall.
            driver.tell(PeerEngine::onPlaybackBegun);
            reads.letPlay();
        }
    }

    @JSExport
    public void onPlainTiming(double askedAt, double answeredAt, double endedAt, int bytes) {
        if (bytes >= OriginRate.LEAST_BODY_BYTES) {
            rate.onFlowBegun((long) answeredAt, (long) askedAt);
            rate.onOriginBytes((long) endedAt, bytes);
            rate.onFlowEnded();
        }
    }

    /** Each list has its peer ids end to end. */
    @JSExport
    public void onTrackerReply(double now, int intervalSeconds, int seeders, int leechers, String peers, String near) {
        driver.at(now);
        AnnounceReply reply = new AnnounceReply(intervalSeconds, seeders, leechers, addresses(peers), addresses(near));
        driver.tell((engine, at) -> engine.onTrackerReply(at, reply));
    }

    @JSExport
    public void onTrackerFailure(double now) {
        driver.at(now);
        driver.tell(PeerEngine::onTrackerFailure);
    }

    @JSExport
    public void onDialFailure(double now, String peer) {
        driver.at(now);
        driver.tell((engine, at) -> engine.onDialFailure(at, PeerAddress.ofTab(idOf(peer))));
    }

    @JSExport
    public void onLinkOpened(double now, int link, String peer, boolean dialled) {
        driver.at(now);
        links.onOpened(link, idOf(peer), dialled);
    }

    @JSExport
    public void onLinkData(double now, int link, @JSByRef byte[] data) {
        driver.at(now);
        rate.onPeerBytes(data.length);
        links.onData(link, data);
    }

    @JSExport
    public void onDrained(double now, int link) {
        driver.at(now);
        links.onDrained(link);
    }

    @JSExport
    public void onLinkClosed(double now, int link) {
        driver.at(now);
        links.onClosed(link);
    }

    /** With the three Headwater headers, each empty if it is absent. */
    @JSExport
    public void onOriginHead(double now, int request, int status, String piece, String wait, String holders) {
        driver.at(now);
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
        driver.at(now);
        driver.tell((engine, at) -> engine.onOriginStreams(streams));
    }

    @JSExport
    public void onOriginBody(double now, int request, @JSByRef byte[] body) {
        driver.at(now);
        origin.onBody(request, Bytes.adopt(body));
    }

    @JSExport
    public void onOriginFailure(double now, int request) {
        driver.at(now);
        origin.onFailure(request);
    }

    @JSExport
    public void onHashed(double now, int check, @JSByRef byte[] hash) {
        driver.at(now);
        checks.onHashed(check, Bytes.adopt(hash));
    }

    @JSExport
    public Gauges gauges() {
        return new Gauges(briefing.manifest().timeline(), times, driver.status(), store, intake);
    }

    private void carryOut(Command command) {
        if (command instanceof Command.Send send) {
            links.send(send.link(), send.message());
        } else if (command instanceof Command.SendToAll all) {
            links.sendToAll(all.message());
        } else if (command instanceof Command.Disconnect disconnect) {
            links.hangUp(disconnect.link());
        } else if (command instanceof Command.Dial dial) {
            page.dial(dial.address().ip().codePoints());
        } else if (command instanceof Command.AskOrigin ask) {
            origin.ask(ask);
        } else if (command instanceof Command.CancelOrigin stale) {
            origin.cancel(stale.piece());
        } else if (command instanceof Command.AskTracker ask) {
            announce(ask.wantedPeers(), ask.whereabouts());
        } else if (command instanceof Command.StartPlayback) {
            reads.letPlay();
        }
    }

    /** Stock clients close a silent link, and announces are a clock that is running anyway. */
    private void announce(int wantedPeers, @Nullable Whereabouts where) {
        links.keepAlive();
        page.announce(
                wantedPeers,
                (double) store.bytesLeft(),
                where == null ? -1 : where.track(),
                where == null ? 0 : where.positionMillis(),
                where == null || where.reachable());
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
}
