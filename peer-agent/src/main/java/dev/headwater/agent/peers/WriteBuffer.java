package dev.headwater.agent.peers;

import dev.headwater.swarm.link.internal.WireConnection;
import dev.headwater.swarm.wire.WireCodec;
import dev.headwater.swarm.wire.WireMessage;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import java.nio.ByteBuffer;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Gathers a link's messages into few writes. Messages keep their order, so an urgent one flushes those before it. */
final class WriteBuffer {

    private static final int USUAL_BYTES = 128;
    private static final long NONE = Long.MAX_VALUE;

    private final Channel channel;
    private @Nullable ByteBuf gathered;
    private boolean isFlushQueued;
    private long timerNanos = NONE;

    WriteBuffer(Channel channel) {
        this.channel = channel;
    }

    /** With a wait of 0, the message is flushed when the event loop has finished its current task. */
    void add(WireMessage message, long waitMillis) {
        if (channel.isActive() && channel.bytesBeforeWritable() > WireConnection.MAX_UNSENT_BYTES) {
            channel.close();
            return;
        }
        if (message instanceof WireMessage.Data data) {
            // A block goes to the channel at once, so that it counts towards the channel's writability and slows the
            // uploader.
            writeGathered();
            ByteBuffer head = WireCodec.headOf(data);
            channel.write(channel.alloc()
                    .ioBuffer(head.remaining() + data.content().length())
                    .writeBytes(head)
                    .writeBytes(data.content().buffer()));
        } else {
            gathered =
                    (gathered == null ? Unpooled.buffer(USUAL_BYTES) : gathered).writeBytes(WireCodec.encode(message));
        }
        if (waitMillis > 0) {
            flushWithin(TimeUnit.MILLISECONDS.toNanos(waitMillis));
        } else if (!isFlushQueued) {
            isFlushQueued = true;
            channel.eventLoop().execute(this::flush);
        }
    }

    void flush() {
        isFlushQueued = false;
        writeGathered();
        channel.flush();
    }

    private void flushWithin(long nanos) {
        long dueNanos = System.nanoTime() + nanos;
        if (!isFlushQueued && dueNanos < timerNanos) {
            timerNanos = dueNanos;
            channel.eventLoop().schedule(() -> onTimer(dueNanos), nanos, TimeUnit.NANOSECONDS);
        }
    }

    /** A timer does nothing if it has since been replaced by an earlier one. */
    private void onTimer(long dueNanos) {
        if (dueNanos == timerNanos) {
            timerNanos = NONE;
            flush();
        }
    }

    private void writeGathered() {
        if (gathered != null) {
            ByteBuf messages = gathered;
            gathered = null;
            channel.write(messages);
        }
    }
}
