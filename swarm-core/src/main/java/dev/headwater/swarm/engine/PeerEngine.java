package dev.headwater.swarm.engine;

import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import java.util.BitSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One peer in one title's swarm. Events go in through the {@code on} methods, each with the time in milliseconds on any
 * clock that never goes back. After each, the shell carries out what {@link #poll()} gives, and calls {@link #onWakeUp}
 * at {@link #nextWakeUp()}. The same seed and events always give the same commands.
 *
 * <p>This class only hands each event to the parts that it concerns, and then lets every part plan.
 */
public final class PeerEngine {
    public static final long NEVER = Outbox.NEVER;

    private final EngineConfig config;
    private final BitSet held = new BitSet();
    /** A peer that uploads nothing shows nothing, or its neighbours would count on pieces that they cannot get. */
    private final BitSet shown;

    private final Outbox outbox = new Outbox();
    private final Claims claims = new Claims();
    private final Viewing viewing;
    private final Neighbours neighbours;
    private final Discovery discovery;
    private final Availability availability;
    private final UploadSlots uploads;
    private final SizeEstimate size;
    private final ModeSwitch mode;
    private final ChainAvailability chain;

    private final StartUpRule startUp;
    private final PrioritySet priority;
    private final PeerDownloads peers;
    private final OriginDownloads origin;
    private final Rescue rescue;
    private final Prefetcher prefetcher;
    private final Scarcity scarcity;
    private final BufferReports buffers;

    public PeerEngine(EngineConfig config, BitSet alreadyHeld, long now) {
        SeededRandom random = new SeededRandom(config.seed());
        this.config = config;
        held.or(alreadyHeld);
        shown = config.shares() ? held : new BitSet();
        viewing = new Viewing(config, held, outbox, now);
        neighbours = new Neighbours(config);
        discovery = new Discovery(config, neighbours, viewing, outbox, now);
        scarcity = new Scarcity(config, neighbours);
        buffers = new BufferReports(config, viewing, outbox);
        availability = new Availability(config.times().pieceCount());

        size = new SizeEstimate(config.tuning());
        mode = new ModeSwitch(config.policy(), config.tuning());
        chain = new ChainAvailability(config, shown, neighbours, availability, mode, outbox);
        Interest interest = new Interest(neighbours, viewing, claims, outbox);
        startUp = new StartUpRule(config, viewing, scarcity, outbox, now);
        SelfReport report = new SelfReport(config, held, viewing, startUp, claims, discovery);
        origin = new OriginDownloads(config.policy(), viewing, report, claims, outbox);

        PolicyParts parts = new PolicyParts(config, availability, viewing, report, startUp, claims, random);
        rescue = parts.rescue(origin, scarcity, outbox);
        DeadlineWatch watch = new DeadlineWatch(config, viewing, availability, scarcity, outbox);
        priority = parts.prioritySet();
        uploads = new UploadSlots(config.tuning(), neighbours, parts.unchoker(neighbours, outbox, now), outbox, now);
        peers = new PeerDownloads(
                config.times(), viewing, parts.picker(), claims, interest, startUp, rescue::leavesRoom, watch, outbox);
        prefetcher = parts.prefetcher(neighbours, chain, mode, origin, rescue, outbox);
        plan(now);
    }

    /** A reader, which the shell has numbered, begins or moves on. */
    public void onRead(long now, int reader, Read read) {
        handle(now, () -> viewing.onRead(now, reader, read));
    }

    public void onReadEnded(long now, int reader) {
        handle(now, () -> viewing.onReadEnded(reader));
    }

    /** A player that can say where it is does so whenever it starts, stops or seeks. */
    public void onPlayer(long now, PlayerState player) {
        handle(now, () -> viewing.onPlayer(player));
    }

    /** The player has been given its first bytes past the engine, so it is too late for any start-up rule. */
    public void onPlaybackBegun(long now) {
        handle(now, startUp::onBegunElsewhere);
    }

    /**
     * The player stops or resumes loading. While it is stopped, only the pieces that a reader waits for are fetched.
     */
    public void onLoading(long now, boolean loading) {
        handle(now, () -> viewing.onLoading(now, loading));
    }

    public void onTrackerReply(long now, AnnounceReply reply) {
        handle(now, () -> {
            int pieces = config.times().pieceCount();
            size.onTrackerReply(reply, neighbours.addresses());
            mode.onEstimate(size.peers(), pieces, pieces - held.cardinality());
            scarcity.onTrackerReply(reply);
            discovery.onTrackerReply(now, reply);
        });
    }

    public void onTrackerFailure(long now) {
        handle(now, () -> discovery.onTrackerFailure(now));
    }

    /** The handshakes are done. {@code remote} is the address that was dialled, or that the peer dialled from. */
    public void onConnected(long now, int link, PeerId id, PeerAddress remote, boolean dialled) {
        handle(now, () -> {
            discovery.onConnected(remote, dialled);
            admit(new Neighbour(link, id, dialled ? remote : new PeerAddress(remote.ip(), 0), dialled, now));
        });
    }

    public void onDialFailure(long now, PeerAddress address) {
        handle(now, () -> discovery.onDialEnded(address));
    }

    public void onDisconnected(long now, int link) {
        handle(now, link, neighbour -> forget(now, neighbour));
    }

    /** Requests and cancels never come here: the shell serves any piece held to any neighbour that is unchoked. */
    public void onMessage(long now, int link, PeerMessage message) {
        Neighbour from = neighbours.on(link);
        if (from != null && !receiveWithoutPlanning(now, from, message)) {
            handle(now, () -> receive(now, from, message));
        }
    }

    /** The piece's hash is checked, and the piece is stored. */
    public void onPieceFromPeer(long now, int link, int piece) {
        handle(now, () -> {
            Neighbour from = neighbours.on(link);
            if (from != null) {
                peers.onDelivery(now, from, piece);
            }
            keep(piece, true);
        });
    }

    /** The shell has begun to send a piece over the link, or has ended or abandoned one. */
    public void onUpload(long now, int link, boolean underWay) {
        Neighbour to = neighbours.on(link);
        if (to != null && underWay) {
            uploads.onUploadBegun(to);
        } else if (to != null) {
            uploads.onUploadEnded(now, to);
        }
    }

    /** A whole piece comes from one neighbour, so there is no doubt who spoiled it. */
    public void onCorruptPiece(long now, int link) {
        handle(now, link, offender -> {
            neighbours.ban(offender);
            disconnect(now, offender);
        });
    }

    /** The head of the origin's response to the request for {@code asked}. */
    public void onOriginAnswer(long now, int asked, OriginAnswer answer) {
        handle(now, () -> {
            origin.missing.onAnswer(asked, answer);
            prefetcher.onAnswer(now, answer);
            if (answer instanceof OriginAnswer.Wait wait) {
                origin.onToldToWait(now, asked, wait.millis());
            } else if (answer instanceof OriginAnswer.Referral referral) {
                origin.onReferred(asked);
                discovery.dialAtOnce(referral.holders());
            } else if (answer instanceof OriginAnswer.Piece granted) {
                origin.onGranted(now, asked, granted.piece());
                if (granted.piece() == asked) {
                    startUp.onDownloadBegun(now);
                }
                peers.cancel(granted.piece());
            }
        });
    }

    /** The origin has cut a wait short: it has a slot for this peer. */
    public void onOriginCall(long now) {
        handle(now, origin::onCalled);
    }

    /** A response that said to wait has ended with no call: its time was up, or its server has gone. */
    public void onOriginWaitEnded(long now) {
        handle(now, () -> origin.onWaitEnded(now));
    }

    /** The origin has said anew how many viewers it could carry. It counts from the next event. */
    public void onOriginStreams(int streams) {
        scarcity.onOriginStreams(streams);
    }

    /** The piece is checked and stored. The shell may also report one that it fetched unasked. */
    public void onPieceFromOrigin(long now, int piece) {
        handle(now, () -> {
            origin.onDelivery(now, piece);
            keep(piece, false);
        });
    }

    public void onOriginFailure(long now, int piece) {
        handle(now, () -> origin.onFailure(now, piece));
    }

    /** The store no longer has the piece. */
    public void onPieceLost(long now, int piece) {
        if (held.get(piece)) {
            handle(now, () -> {
                held.clear(piece);
                viewing.onPieceLost(piece);
                tellEverybody(new PeerMessage.DontHave(piece));
            });
        }
    }

    /** The store has more or less room than before. It counts from the next read. */
    public void onRoomAhead(int pieces) {
        viewing.onRoomAhead(pieces);
    }

    public void onWakeUp(long now) {
        viewing.advance(now);
        plan(now);
    }

    /** The next command, or null when there is none. */
    public @Nullable Command poll() {
        return outbox.poll();
    }

    /** When to call {@link #onWakeUp} unless another event comes first; may be {@link #NEVER}. */
    public long nextWakeUp() {
        return outbox.wakeUpAt();
    }

    public boolean holds(int piece) {
        return held.get(piece);
    }

    /** Whether the viewer will want nothing more, unless it seeks. */
    public boolean isComplete() {
        Wants wants = viewing.wants();
        return wants.piecesInUse() > 0 && wants.first() == Wants.NONE && wants.nextToEnter() == Wants.NONE;
    }

    public EngineStatus status(long now) {
        viewing.advance(now);
        return new EngineStatus(
                mode.current(),
                size.peers(),
                neighbours.count(),
                held.cardinality(),
                viewing.playhead().positionMillis(),
                viewing.stalledMillis(),
                chain.queriesSent(),
                chain.queriesAnswered(),
                origin.missing.counts());
    }

    private void handle(long now, Runnable event) {
        viewing.advance(now);
        event.run();
        plan(now);
    }

    private void handle(long now, int link, Consumer<Neighbour> event) {
        Neighbour neighbour = neighbours.on(link);
        if (neighbour != null) {
            handle(now, () -> event.accept(neighbour));
        }
    }

    /** The order is the priority: what is urgent claims its pieces first, and prefetch gets what is left. */
    private void plan(long now) {
        outbox.clearWakeUp();
        viewing.plan(now);
        if (viewing.takeTurn()) {
            peers.dropStale();
            origin.dropStale();
        }
        startUp.plan(now);
        buffers.plan(now);
        priority.adapt(viewing.wants().passedBy() + origin.rescues(), viewing.wants(), claims);
        discovery.plan(now);
        uploads.plan(now);

        rescue.plan(now);
        peers.plan(now);
        if (!discovery.hasJoined()) {
            return;
        }
        chain.plan(now, viewing.wants().first() != Wants.NONE);
        if (discovery.isAlone(now) || viewing.isOutOfPatience(now)) {
            rescue.serveReaders(now);
        }
        prefetcher.plan(now);
    }

    /** Most of a swarm's messages are of these kinds, and none of them can give the origin more to do. */
    private boolean receiveWithoutPlanning(long now, Neighbour from, PeerMessage message) {
        if (message instanceof PeerMessage.Have have) {
            availability.onHave(from, have.piece());

            peers.onHave(now, from, have.piece());
        } else if (message == Signal.CHOKE || message == Signal.UNCHOKE) {
            peers.onChoke(now, from, message == Signal.CHOKE);
        } else if (message == Signal.INTERESTED || message == Signal.NOT_INTERESTED) {
            uploads.onInterest(now, from, message == Signal.INTERESTED);
        } else if (message instanceof PeerMessage.ChainQuery query) {
            chain.onQuery(now, from, query);
        } else if (message instanceof PeerMessage.ChainReply reply) {
            chain.onReply(now, reply);
        } else if (message instanceof PeerMessage.Buffer buffer) {
            buffers.onReport(now, from, buffer);
        } else {
            return false;
        }
        return true;
    }

    private void receive(long now, Neighbour from, PeerMessage message) {
        if (message instanceof PeerMessage.Hello hello) {
            if (hello.answersQueries() && !from.answersQueries) {
                chain.onBeganToAnswer(now, from);
            }
            neighbours.onHello(from, hello);
            buffers.onHello(now, from);
        } else if (message instanceof PeerMessage.Holdings holdings) {
            availability.onHoldings(from, holdings.pieces());
            peers.onHoldings(from);
        } else if (message instanceof PeerMessage.DontHave lost) {
            availability.onDontHave(from, lost.piece());
            peers.onHoldings(from);
        } else if (message instanceof PeerMessage.Reject reject) {
            peers.onReject(now, from, reject.piece());
        }
    }

    private void admit(Neighbour newcomer) {
        Neighbour displaced = neighbours.displacedBy(newcomer, newcomer.connectedAt);
        if (displaced != null) {
            disconnect(newcomer.connectedAt, displaced);
        }
        if (!newcomer.equals(displaced)) {
            neighbours.add(newcomer);
            outbox.send(newcomer, new PeerMessage.Holdings((BitSet) shown.clone()));
            outbox.send(newcomer, new PeerMessage.Hello(config.listenPort(), true));
        }
    }

    private void disconnect(long now, Neighbour neighbour) {
        forget(now, neighbour);
        outbox.add(new Command.Disconnect(neighbour.link));
    }

    private void forget(long now, Neighbour neighbour) {
        neighbours.remove(neighbour);
        availability.onLeft(neighbour);
        peers.onLeft(neighbour);
        uploads.onLeft(now, neighbour);
    }

    private void keep(int piece, boolean fromPeer) {
        if (!held.get(piece)) {
            held.set(piece);
            viewing.onPiece(piece, fromPeer);
            peers.onHeld(piece);
            tellEverybody(new PeerMessage.Have(piece));
        }
    }

    private void tellEverybody(PeerMessage change) {
        if (config.shares() && neighbours.count() > 0) {
            outbox.add(new Command.SendToAll(change));
        }
    }
}
