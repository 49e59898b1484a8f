package dev.headwater.swarm.engine;

import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import java.util.BitSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The decisions of one peer in one title's swarm, as a state machine with no I/O, clock or thread.
 *
 * <p>Events go in through the {@code on} methods, each with the time in milliseconds on any clock that never goes back.
 * After each event, the caller carries out the commands that {@link #poll()} returns, and arranges to call
 * {@link #onWakeUp} at {@link #nextWakeUp()}. The same seed and events always give the same commands.
 *
 * <p>This class only hands each event to the parts that it concerns, and then lets every part plan. {@link EngineParts}
 * lists the parts and wires them together.
 */
public final class PeerEngine {
    public static final long NEVER = Outbox.NEVER;

    private final EngineConfig config;
    private final EngineParts parts;

    public PeerEngine(EngineConfig config, BitSet alreadyHeld, long now) {
        this.config = config;
        this.parts = new EngineParts(config, alreadyHeld, now);
        plan(now);
    }

    /** A reader, which the caller has numbered, begins to read or moves to a new range. */
    public void onRead(long now, int reader, Read read) {
        handle(now, () -> parts.demand.onRead(now, reader, read));
    }

    public void onReadEnded(long now, int reader) {
        handle(now, () -> parts.demand.onReadEnded(reader));
    }

    /** A player that can report its position does so whenever it starts, stops or seeks. */
    public void onPlayer(long now, PlayerState player) {
        handle(now, () -> parts.demand.onPlayer(player));
    }

    /** The player got its first bytes without the engine, so it is too late to apply a start-up rule. */
    public void onPlaybackBegun(long now) {
        handle(now, parts.startUp::onStartedElsewhere);
    }

    /**
     * The player stops or resumes loading. While it is stopped, only the pieces that a reader waits for are fetched.
     */
    public void onLoading(long now, boolean loading) {
        handle(now, () -> parts.demand.onLoading(now, loading));
    }

    public void onTrackerReply(long now, AnnounceReply reply) {
        handle(now, () -> {
            int pieces = config.times().pieceCount();
            parts.swarmSize.onTrackerReply(reply, parts.neighbours.addresses());
            parts.mode.onEstimate(parts.swarmSize.peers(), pieces, pieces - parts.local.count());
            parts.originCapacity.onTrackerReply(now, reply);
            parts.discovery.onTrackerReply(now, reply);
        });
    }

    public void onTrackerFailure(long now) {
        handle(now, () -> {
            parts.originCapacity.onAnnounceEnded(now);
            parts.discovery.onTrackerFailure(now);
        });
    }

    /**
     * A connection has finished its handshake. {@code remote} is the address that was dialled, or that the other peer
     * dialled from.
     */
    public void onConnected(long now, int link, PeerId id, PeerAddress remote, boolean dialled) {
        handle(now, () -> {
            parts.discovery.onConnected(id, remote, dialled);
            admit(now, parts.neighbours.newcomer(now, link, id, remote, dialled));
        });
    }

    public void onDialFailure(long now, PeerAddress address) {
        handle(now, () -> parts.discovery.onDialEnded(address));
    }

    public void onDisconnected(long now, int link) {
        handle(now, link, neighbour -> removeNeighbour(now, neighbour));
    }

    /**
     * A message has arrived. Requests and cancels are not passed here, because the caller itself serves any piece held
     * to any neighbour that is unchoked.
     */
    public void onMessage(long now, int link, PeerMessage message) {
        Neighbour from = parts.neighbours.on(link);
        if (from != null && !receiveWithoutPlanning(now, from, message)) {
            handle(now, () -> receive(now, from, message));
        }
    }

    /** A piece from a neighbour has passed its hash check, and is stored. */
    public void onPieceFromPeer(long now, int link, int piece) {
        handle(now, () -> {
            Neighbour from = parts.neighbours.on(link);
            if (from != null) {
                parts.uploads.onPieceFrom(from);
                parts.downloads.onDelivery(now, from, piece);
            }
            addPiece(now, piece, true);
        });
    }

    /** The caller has begun to send a piece over the link, or has finished or abandoned one. */
    public void onUpload(long now, int link, boolean underWay) {
        Neighbour to = parts.neighbours.on(link);
        if (to != null && underWay) {
            parts.uploads.onUploadBegun(now, to);
        } else if (to != null) {
            parts.uploads.onUploadEnded(now, to);
        }
    }

    /** A piece has failed its hash check. A whole piece comes from one neighbour, so that neighbour is banned. */
    public void onCorruptPiece(long now, int link) {
        handle(now, link, offender -> {
            parts.neighbours.ban(offender);
            disconnect(now, offender);
        });
    }

    /** The headers of the origin's response to the request for {@code asked} have arrived. */
    public void onOriginAnswer(long now, int asked, OriginAnswer answer) {
        handle(now, () -> {
            parts.origin.onAnswer(now, asked, answer);
            parts.prefetcher.onAnswer(now, answer);
            if (answer instanceof OriginAnswer.Referral referral) {
                parts.discovery.dialNow(referral.holders());
            } else if (answer instanceof OriginAnswer.Piece granted) {
                if (granted.piece() == asked) {
                    parts.startUp.onDownloadBegun(now);
                }
                parts.downloads.cancel(granted.piece());
            }
        });
    }

    /** The origin has ended a wait early, because it has a slot for this peer. */
    public void onOriginCall(long now) {
        handle(now, parts.origin::onCalled);
    }

    /** A response that said to wait has ended with no call, because its time was up or its server has gone. */
    public void onOriginWaitEnded(long now) {
        handle(now, () -> parts.origin.onWaitEnded(now));
    }

    /** The origin has a new figure for how many viewers it could serve. It applies from the next event. */
    public void onOriginStreams(int streams) {
        parts.originCapacity.onOriginStreams(streams);
    }

    /** A download by plain HTTP has shown how fast the origin is. That applies from the next event. */
    public void onOriginMeasured(long now, long pieceMillis, long roundTripMillis) {
        parts.downlink.onOriginMeasured(now, pieceMillis, roundTripMillis);
    }

    /** A piece from the origin is checked and stored. The caller may also report one that it fetched unasked. */
    public void onPieceFromOrigin(long now, int piece) {
        handle(now, () -> {
            parts.origin.onDelivery(now, piece);
            addPiece(now, piece, false);
        });
    }

    public void onOriginFailure(long now, int piece) {
        handle(now, () -> parts.origin.onFailure(now, piece));
    }

    /** The store no longer has the piece. */
    public void onPieceLost(long now, int piece) {
        if (parts.local.holds(piece)) {
            handle(now, () -> {
                parts.local.remove(piece);
                parts.demand.onPieceLost(piece);
                parts.local.advertiseChange(piece);
            });
        }
    }

    /** The store has room for a different number of pieces beyond the reader. It applies from the next read. */
    public void onRoomAhead(int pieces) {
        parts.demand.onRoomAhead(pieces);
    }

    public void onWakeUp(long now) {
        parts.demand.advance(now);
        plan(now);
    }

    /** The next command, or null when there is none. */
    public @Nullable Command poll() {
        return parts.outbox.poll();
    }

    /** When to call {@link #onWakeUp} unless another event comes first; may be {@link #NEVER}. */
    public long nextWakeUp() {
        return parts.outbox.wakeUpAt();
    }

    public boolean holds(int piece) {
        return parts.local.holds(piece);
    }

    /** Whether the viewer will want nothing more, unless it seeks. */
    public boolean isComplete() {
        return parts.demand.isComplete();
    }

    /**
     * How far the viewer has got towards the buffer that it must have before it may start, from 0 to below 1. It is 1
     * unless the viewer is being held back because the origin is short of bandwidth.
     */
    public double startUpProgress(long now) {
        return parts.startUp.progress(now);
    }

    /** Whether this peer's own downloads may be building a queue on its downlink. */
    public boolean isDownlinkBusy(long now) {
        return parts.downlink.isBusy(now);
    }

    public EngineStatus status(long now) {
        parts.demand.advance(now);
        return new EngineStatus(
                parts.mode.current(),
                parts.swarmSize.peers(),
                parts.neighbours.count(),
                parts.local.count(),
                parts.demand.positionMillis(),
                parts.demand.stalledMillis(),
                parts.chain.queriesSent(),
                parts.chain.queriesAnswered(),
                parts.origin.missingRequests());
    }

    private void handle(long now, Runnable event) {
        parts.demand.advance(now);
        event.run();
        plan(now);
    }

    private void handle(long now, int link, Consumer<Neighbour> event) {
        Neighbour neighbour = parts.neighbours.on(link);
        if (neighbour != null) {
            handle(now, () -> event.accept(neighbour));
        }
    }

    /**
     * Lets every part act on the new state. The order is their priority: urgent requests take their pieces first, and
     * prefetching gets what is left.
     */
    private void plan(long now) {
        parts.outbox.clearWakeUp();
        parts.demand.plan(now);
        if (parts.demand.pollDemandDropped()) {
            parts.downloads.cancelUnwanted();
            parts.origin.cancelUnwanted();
        }
        parts.startUp.plan(now);
        parts.buffers.plan(now);
        parts.prioritySet.adapt(parts.origin.deadlineRequests());
        parts.discovery.plan(now, parts.originCapacity.wantsCount());
        parts.uploads.plan(now);

        parts.fallback.plan(now);
        parts.downloads.plan(now);
        if (!parts.discovery.hasJoined()) {
            return;
        }
        parts.chain.plan(now, parts.demand.wanted().first() != WantedPieces.NONE);
        boolean isHeldBack = parts.startUp.requiredBufferMillis() > 0;
        boolean isAlone = parts.discovery.isAlone(now);
        if (isHeldBack && isAlone) {
            parts.fallback.fillStartUpBuffer(now);
        } else if (!isHeldBack && (isAlone || parts.demand.hasReaderWaitedTooLong(now))) {
            parts.fallback.serveReaders(now);
        }
        parts.prefetcher.plan(now);
        if (parts.startUp.isSwarmTooSlow(now)) {
            parts.fallback.fillStartUpBuffer(now);
        }
    }

    /**
     * Handles the commonest messages, and returns false for any other. None of these can create work for the origin, so
     * they skip the cost of a round of planning.
     */
    private boolean receiveWithoutPlanning(long now, Neighbour from, PeerMessage message) {
        if (message instanceof PeerMessage.Have have) {
            parts.availability.onHave(from, have.piece());
            parts.downloads.onHave(now, from, have.piece());
        } else if (message == Signal.CHOKE || message == Signal.UNCHOKE) {
            parts.downloads.onChoke(now, from, message == Signal.CHOKE);
        } else if (message == Signal.INTERESTED || message == Signal.NOT_INTERESTED) {
            parts.uploads.onInterest(now, from, message == Signal.INTERESTED);
        } else if (message instanceof PeerMessage.ChainQuery query) {
            parts.chain.onQuery(now, from, query);
        } else if (message instanceof PeerMessage.ChainReply reply) {
            parts.chain.onReply(now, reply);
        } else if (message instanceof PeerMessage.Buffer buffer) {
            parts.buffers.onReport(now, from, buffer);
        } else {
            return false;
        }
        return true;
    }

    private void receive(long now, Neighbour from, PeerMessage message) {
        if (message instanceof PeerMessage.Hello hello) {
            parts.chain.onHello(now, from, hello);
            parts.neighbours.onHello(from, hello);
            parts.buffers.onHello(now, from);
        } else if (message instanceof PeerMessage.Holdings holdings) {
            parts.availability.onBitfield(from, holdings.pieces());
            parts.downloads.onBitfieldChanged(from);
        } else if (message instanceof PeerMessage.DontHave lost) {
            parts.availability.onDontHave(from, lost.piece());
            parts.downloads.onBitfieldChanged(from);
        } else if (message instanceof PeerMessage.Reject reject) {
            parts.downloads.onReject(now, from, reject.piece());
        }
    }

    private void admit(long now, Neighbour newcomer) {
        Neighbour displaced = parts.neighbours.displacedBy(
                newcomer, other -> parts.uploads.isInterested(other) || parts.downloads.isInterestedIn(other));
        if (displaced != null) {
            disconnect(now, displaced);
        }
        if (!newcomer.equals(displaced)) {
            parts.neighbours.add(newcomer);
            parts.local.sendBitfield(newcomer);
            parts.outbox.send(newcomer.link(), new PeerMessage.Hello(config.listenPort(), true));
        }
    }

    private void disconnect(long now, Neighbour neighbour) {
        removeNeighbour(now, neighbour);
        parts.outbox.add(new Command.Disconnect(neighbour.link()));
    }

    private void removeNeighbour(long now, Neighbour neighbour) {
        parts.neighbours.remove(neighbour);
        parts.availability.onLeft(neighbour);
        parts.downloads.onLeft(neighbour);
        parts.uploads.onLeft(now, neighbour);
    }

    private void addPiece(long now, int piece, boolean fromPeer) {
        if (!parts.local.holds(piece)) {
            parts.local.add(piece);
            parts.demand.onPiece(piece, fromPeer);
            parts.startUp.onPiece(now);
            parts.downloads.onHeld(piece);
            parts.local.advertiseChange(piece);
        }
    }
}
