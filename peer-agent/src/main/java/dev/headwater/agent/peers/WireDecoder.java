package dev.headwater.agent.peers;

import dev.headwater.swarm.wire.Handshake;
import dev.headwater.swarm.wire.WireCodec;
import dev.headwater.swarm.wire.WireMessage;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/** Turns a socket's bytes into one {@link Handshake} and then {@link WireMessage}s. */
final class WireDecoder extends ByteToMessageDecoder {
    private boolean hasHandshake;

    /** A busy link nearly always has part of a block left over, so by default the buffer would grow with every read. */
    WireDecoder() {
        setDiscardAfterReads(1);
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf input, List<Object> output) {
        ByteBuffer view = input.nioBuffer();
        Optional<?> decoded = hasHandshake ? WireCodec.read(view) : Handshake.read(view);
        if (decoded.isPresent()) {
            hasHandshake = true;
            input.skipBytes(input.readableBytes() - view.remaining());
            output.add(decoded.get());
        }
    }
}
