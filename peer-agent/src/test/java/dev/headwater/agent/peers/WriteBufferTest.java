package dev.headwater.agent.peers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.wire.WireCodec;
import dev.headwater.swarm.wire.WireMessage;
import io.netty.buffer.ByteBuf;
import io.netty.channel.embedded.EmbeddedChannel;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class WriteBufferTest {
    private static final WireMessage FIRST = new WireMessage.Have(1);
    private static final WireMessage SECOND = new WireMessage.Have(2);

    private final EmbeddedChannel channel = new EmbeddedChannel();
    private final WriteBuffer buffer = new WriteBuffer(channel);

    @BeforeEach
    void stopTheClock() {
        channel.freezeTime();
    }

    @Test
    void messagesThatMayWaitGoInOneWriteAtTheEarliestOfTheirLimits() {
        buffer.add(FIRST, 2_000);
        buffer.add(SECOND, 300);

        assertThat(writesAfter(299)).isEmpty();
        assertThat(writesAfter(1)).containsExactly(List.of(FIRST, SECOND));

        buffer.add(FIRST, 2_000);

        assertThat(writesAfter(1_999)).isEmpty();
        assertThat(writesAfter(1)).containsExactly(List.of(FIRST));
    }

    @Test
    void anUrgentMessageTakesTheWaitingOnesAlongInOrder() {
        WireMessage block = new WireMessage.Data(1, 0, Bytes.utf8("block"));

        buffer.add(FIRST, 2_000);
        buffer.add(block, 0);
        buffer.add(WireMessage.Flag.CHOKE, 0);

        assertThat(writesAfter(0).stream().flatMap(List::stream)).containsExactly(FIRST, block, WireMessage.Flag.CHOKE);
    }

    private List<List<WireMessage>> writesAfter(long millis) {
        channel.advanceTimeBy(millis, TimeUnit.MILLISECONDS);
        channel.runPendingTasks();
        List<List<WireMessage>> writes = new ArrayList<>();
        for (ByteBuf write = channel.readOutbound(); write != null; write = channel.readOutbound()) {
            List<WireMessage> messages = new ArrayList<>();
            for (ByteBuffer left = write.nioBuffer(); left.hasRemaining(); ) {
                messages.add(WireCodec.read(left).orElseThrow());
            }
            writes.add(messages);
        }
        return writes;
    }
}
