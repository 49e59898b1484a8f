package dev.headwater.simulator.world;

import static java.util.Objects.requireNonNull;

import dev.headwater.simulator.network.Timer;
import dev.headwater.simulator.network.internal.TcpStream;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.link.internal.HaveBatcher;
import dev.headwater.swarm.link.internal.WireConnection;
import dev.headwater.swarm.link.internal.shaping.ShapedLink;
import dev.headwater.swarm.link.internal.shaping.UplinkShaper;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.session.internal.port.PeerTransport;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.wire.Handshake;
import dev.headwater.swarm.wire.WireCodec;
import dev.headwater.swarm.wire.WireMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One end of a connection on the {@link PacketNetwork}. It runs the same {@link WireConnection} as an agent's socket.
 */
final class WireLink implements PeerTransport.Link, WireConnection.Host, ShapedLink.Output {
    /** What a new socket's send buffer and Netty's outbound buffer hold together, about. */
    private static final int SEND_BUFFER_BYTES = 160 << 10;

    private static final int SLICE_BYTES = 2_600;

    private static final InfoHash SWARM = new InfoHash(Bytes.adopt(new byte[InfoHash.LENGTH]));

    private final World world;
    private final Peer owner;
    private final int number;
    private final TcpStream stream;
    private final WireConnection wire;
    private final HaveBatcher haves = new HaveBatcher();
    private final List<WireMessage> gathered = new ArrayList<>();
    private final Timer flush = new Timer(this::flush);
    private final UplinkShaper shaper;
    private @Nullable ShapedLink shaped;
    private @Nullable WireLink other;
    private long maxDelayMillis;
    private boolean isOpen;

    WireLink(World world, PieceLayout layout, Peer owner, TcpStream stream, UplinkShaper shaper) {
        this.world = world;
        this.owner = owner;
        this.number = owner.nextLinkNumber();
        this.stream = stream;
        this.shaper = shaper;
        this.wire = new WireConnection(layout, Handshake.ours(SWARM, owner.id), this);
        stream.onAcknowledged(wire::resumeUploads);
    }

    void connectTo(WireLink otherEnd) {
        other = otherEnd;
    }

    void open(boolean dialled) {
        Peer remote = requireNonNull(other).owner;
        isOpen = true;
        shaped = shaper.open(this, true);
        if (owner.isPresent()) {
            owner.session.onConnected(number, this, remote.id, remote.address, dialled);
        } else {
            close();
        }
    }

    @Override
    public void send(PeerMessage message) {
        world.counters.queries += message instanceof PeerMessage.ChainQuery ? 1 : 0;
        maxDelayMillis = haves.onSent(message);
        wire.send(message);
        maxDelayMillis = 0;
    }

    @Override
    public Bytes receivedPartOf(int piece) {
        return wire.receivedPartOf(piece);
    }

    @Override
    public void close() {
        shut();
        world.wire.post(requireNonNull(other)::onClosedByOther);
    }

    @Override
    public void write(WireMessage message) {
        gathered.add(message);
        if (maxDelayMillis == 0) {
            flush();
        } else {
            world.agenda.wakeBy(flush, world.agenda.nowMillis() + maxDelayMillis);
        }
    }

    @Override
    public boolean isWritable() {
        return isOpen && stream.unsentBytes() + requireNonNull(shaped).queuedBytes() < SEND_BUFFER_BYTES;
    }

    @Override
    public void deliver(PeerMessage message) {
        haves.onReceived(message);
        owner.session.onMessage(number, message);
    }

    @Override
    public void deliverPiece(int piece, Bytes content) {
        owner.session.onPieceFromPeer(number, piece, content);
    }

    @Override
    public void readPiece(int piece, Consumer<Optional<Bytes>> onRead) {
        Optional<Bytes> content = owner.held.get(piece) ? Optional.of(world.contentOf(piece)) : Optional.empty();
        world.agenda.after(0, () -> onRead.accept(content));
    }

    @Override
    public void onUpload(boolean underWay) {
        owner.session.onUpload(number, underWay);
    }

    @Override
    public int sliceBytes() {
        return SLICE_BYTES;
    }

    @Override
    public void sendProbe(WireMessage message) {
        stream.write(
                WireCodec.encode(message).remaining(),
                () -> requireNonNull(other).receive(message));
    }

    @Override
    public void onSliceSent() {
        wire.resumeUploads();
    }

    @Override
    public boolean isDownlinkBusy() {
        return owner.session.isDownlinkBusy();
    }

    private void flush() {
        WireLink receiver = requireNonNull(other);
        world.agenda.cancel(flush);
        List<WireMessage> messages = isOpen ? List.copyOf(gathered) : List.of();
        gathered.clear();
        for (WireMessage message : messages) {
            int bytes = message instanceof WireMessage.Data data
                    ? WireCodec.headOf(data).remaining() + data.content().length()
                    : WireCodec.encode(message).remaining();
            int[] left = {bytes};
            requireNonNull(shaped).write(bytes, slice -> {
                left[0] -= slice;
                stream.write(slice, left[0] == 0 ? () -> receiver.receive(message) : () -> {});
            });
        }
    }

    private void shut() {
        isOpen = false;
        stream.close();
        Optional.ofNullable(shaped).ifPresent(ShapedLink::close);
    }

    private void receive(WireMessage message) {
        if (isOpen && !requireNonNull(shaped).receive(message)) {
            world.counters.peerBytes +=
                    message instanceof WireMessage.Data data ? data.content().length() : 0;
            wire.receive(message);
            wire.resumeUploads();
        }
    }

    private void onClosedByOther() {
        if (isOpen) {
            shut();
            owner.session.onDisconnected(number);
        } else if (owner.isPresent() && !stream.isClosed()) {
            stream.close();
            owner.session.onDialFailure(requireNonNull(other).owner.listedAddress());
        }
    }
}
