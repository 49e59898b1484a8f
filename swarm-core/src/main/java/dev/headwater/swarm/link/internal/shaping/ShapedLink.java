package dev.headwater.swarm.link.internal.shaping;

import dev.headwater.swarm.wire.WireMessage;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/** One link's queue in front of the {@link UplinkShaper}. It also sends and answers the link's delay probes. */
public final class ShapedLink {
    /** A write of up to this size is a few control messages, and no block. */
    private static final int SMALL_BYTES = 1_000;

    /** A neighbour that floods this peer with probes gets no more echoes while so many are waiting. */
    private static final int MAX_WAITING_PROBES = 4;

    private final PathDelay delay = new PathDelay();
    private final UplinkShaper shaper;
    private final Output output;
    private final boolean crossesUplink;
    private final Deque<Write> writes = new ArrayDeque<>();

    /** Probes and echoes go before the queue, but cannot interrupt a message. A probe is dated when it leaves. */
    private final Deque<Supplier<DelayProbe>> probes = new ArrayDeque<>();

    private int queuedBytes;
    private int sentOfFirstWrite;

    /** The connection behind the queue. */
    public interface Output {
        /** How many bytes fill two packets. The shaper sends multiples of that, so that few packets are half empty. */
        int sliceBytes();

        /** Sends a message now. */
        void sendProbe(WireMessage message);

        /** Called after each slice, which has made room in the queue. */
        void onSliceSent();

        /** Whether this peer's own downloads may have delayed the neighbour's probe. */
        boolean isDownlinkBusy();
    }

    private record Write(int bytes, IntConsumer sendNext) {}

    ShapedLink(UplinkShaper shaper, Output output, boolean crossesUplink) {
        this.shaper = shaper;
        this.output = output;
        this.crossesUplink = crossesUplink;
    }

    /**
     * Queues some whole messages. {@code sendNext} is called, now or later, with how many more of their bytes to send.
     */
    public void write(int bytes, IntConsumer sendNext) {
        if (!crossesUplink || (writes.isEmpty() && bytes <= SMALL_BYTES)) {
            sendNext.accept(bytes);
            return;
        }
        writes.add(new Write(bytes, sendNext));
        queuedBytes += bytes;
        if (writes.size() == 1) {
            shaper.onBacklog(this);
        }
    }

    public int queuedBytes() {
        return queuedBytes;
    }

    /** Returns whether the message was a probe or an echo, which concern nobody else. */
    public boolean receive(WireMessage message) {
        DelayProbe probe = DelayProbe.in(message).orElse(null);
        if (probe != null && probe.type() == DelayProbe.Type.PROBE) {
            DelayProbe echo = new DelayProbe(
                    output.isDownlinkBusy() ? DelayProbe.Type.ECHO_WHILE_BUSY : DelayProbe.Type.ECHO,
                    probe.sentAt(),
                    (int) shaper.nowMicros());
            sendSoon(() -> echo);
        } else if (probe != null) {
            delay.onEcho(shaper.nowMicros(), probe, shaper.knownQueueMicros());
        }
        return probe != null;
    }

    /** Discards what is still queued. */
    public void close() {
        writes.clear();
        probes.clear();
        shaper.onClosed(this);
    }

    PathDelay delay() {
        return delay;
    }

    void probe() {
        sendSoon(() -> new DelayProbe(DelayProbe.Type.PROBE, (int) shaper.nowMicros(), 0));
    }

    boolean hasBacklog() {
        return !writes.isEmpty();
    }

    /** Sends about so many bytes, and returns how many it was. */
    int sendSlice(int wantedBytes) {
        int twoPackets = output.sliceBytes();
        // On a slow uplink, two packets alone would be as long a queue as is allowed.
        int limit = wantedBytes < twoPackets / 2 ? twoPackets / 2 : Math.max(1, wantedBytes / twoPackets) * twoPackets;
        int sent = 0;
        while (sent < limit && !writes.isEmpty()) {
            Write first = writes.element();
            int bytes = Math.min(limit - sent, first.bytes() - sentOfFirstWrite);
            sent += bytes;
            queuedBytes -= bytes;
            sentOfFirstWrite = (sentOfFirstWrite + bytes) % first.bytes();
            if (sentOfFirstWrite == 0) {
                writes.remove();
            }
            first.sendNext().accept(bytes);
            sendProbes();
        }
        return sent;
    }

    void onSliceSent() {
        output.onSliceSent();
    }

    private void sendSoon(Supplier<DelayProbe> probe) {
        if (probes.size() < MAX_WAITING_PROBES) {
            probes.add(probe);
            sendProbes();
        }
    }

    private void sendProbes() {
        while (sentOfFirstWrite == 0 && !probes.isEmpty()) {
            output.sendProbe(probes.remove().get().toMessage());
        }
    }
}
