package dev.headwater.agent.internal.traversal;

import static java.util.Objects.requireNonNull;

import dev.headwater.agent.internal.encryption.LinkKey;
import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.agent.net.Transport;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.traversal.internal.Stun;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicClientCodecBuilder;
import io.netty.handler.codec.quic.QuicCodecBuilder;
import io.netty.handler.codec.quic.QuicCongestionControlAlgorithm;
import io.netty.handler.codec.quic.QuicServerCodecBuilder;
import io.netty.handler.codec.quic.QuicSslContext;
import io.netty.handler.codec.quic.QuicStreamChannel;
import io.netty.handler.codec.quic.QuicStreamType;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/**
 * An agent's one UDP socket. A router's hole is for one port, so STUN, path checks and QUIC in both directions all use
 * this one. Each QUIC connection has one stream, which carries the same bytes as a TCP link would.
 *
 * <p>QUIC is accepted only from an address whose path check has passed. So a stranger cannot make the agent spend
 * anything on a handshake, or send one to a forged address.
 */
final class UdpPort {
    /** A long header states the length of its connection id, and this one tells the dialler's codec from the other. */
    private static final int DIALLER_ID_BYTES = 8;

    private static final int ID_LENGTH_OFFSET = 5;
    private static final int LONG_HEADER_BIT = 0x80;
    private static final int FIXED_BIT = 0x40;
    private static final int MIN_PACKET_BYTES = 21;
    private static final int PACKET_BYTES = 1_350;
    private static final int READ_BYTES = 2_048;
    private static final int PACKETS_PER_READ = 64;
    private static final int WINDOW_BYTES = 1 << 20;

    /** A link sends a keep-alive three times in this. */
    private static final int IDLE_SECONDS = 25;

    private final Listener listener;
    private final AgentMetrics metrics;
    private final Channel socket;

    /** How many attempts and connections use each address. */
    private final Map<InetSocketAddress, Integer> admitted = new HashMap<>();

    /** Takes all that arrives on the socket. */
    interface Listener {
        /** Each returns whether it expected the datagram. */
        boolean onStun(Stun.Binding binding, InetSocketAddress sender);

        boolean onOtherDatagram(ByteBuffer content, InetSocketAddress sender);

        /** A peer has opened a stream. */
        void onStream(Channel stream);
    }

    /** Takes any free port if the one that is asked for is taken. It blocks, so it must not be called on the loop. */
    UdpPort(EventLoop loop, InetSocketAddress address, LinkKey key, AgentMetrics metrics, Listener listener)
            throws IOException {
        this.listener = listener;
        this.metrics = metrics;
        QuicServerCodecBuilder accepting = configure(new QuicServerCodecBuilder(), key.quic(false))
                .handler(new ConnectionHandler())
                .streamHandler(streamInitializer(listener::onStream));
        QuicClientCodecBuilder dialling =
                configure(new QuicClientCodecBuilder(), key.quic(true)).localConnectionIdLength(DIALLER_ID_BYTES);
        Bootstrap bootstrap = Transport.datagrams(loop)
                .option(ChannelOption.SO_RCVBUF, WINDOW_BYTES)
                .option(
                        ChannelOption.RECVBUF_ALLOCATOR,
                        new FixedRecvByteBufAllocator(READ_BYTES).maxMessagesPerRead(PACKETS_PER_READ))
                .handler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        ChannelHandler acceptor = accepting.build();
                        channel.pipeline().addLast(acceptor, dialling.build());
                        channel.pipeline()
                                .addFirst(
                                        new ReadCoalescer(),
                                        new Demultiplexer(channel.pipeline().context(acceptor)));
                    }
                });
        ChannelFuture bound = bootstrap.bind(address).awaitUninterruptibly();
        if (!bound.isSuccess()) {
            bound = bootstrap.bind(address.getAddress(), 0).awaitUninterruptibly();
        }
        if (!bound.isSuccess()) {
            throw new IOException("cannot open a UDP port: " + bound.cause().getMessage(), bound.cause());
        }
        this.socket = bound.channel();
    }

    int port() {
        return ((InetSocketAddress) socket.localAddress()).getPort();
    }

    void send(ByteBuffer content, InetSocketAddress to) {
        socket.writeAndFlush(new DatagramPacket(Unpooled.wrappedBuffer(content), to));
    }

    /** Accepts QUIC from an address until the returned action is run, and then for as long as a connection lasts. */
    Runnable admit(InetSocketAddress address) {
        admitted.merge(address, 1, Integer::sum);
        return () -> admitted.computeIfPresent(address, (same, users) -> users == 1 ? null : users - 1);
    }

    /** Opens a connection to an admitted address. If that fails, {@code onStream} is never called. */
    void dial(InetSocketAddress address, Consumer<Channel> onStream) {
        Future<QuicChannel> connecting = QuicChannel.newBootstrap(socket)
                .handler(new ConnectionHandler())
                .streamHandler(streamInitializer(Channel::close))
                .remoteAddress(address)
                .connect();
        connecting.addListener(done -> {
            if (done.isSuccess()) {
                connecting.getNow().createStream(QuicStreamType.BIDIRECTIONAL, streamInitializer(onStream));
            }
        });
    }

    void close() {
        socket.close();
    }

    private static <B extends QuicCodecBuilder<B>> B configure(B builder, QuicSslContext tls) {
        return builder.sslContext(tls)
                .congestionControlAlgorithm(QuicCongestionControlAlgorithm.BBR)
                .maxIdleTimeout(IDLE_SECONDS, TimeUnit.SECONDS)
                .maxSendUdpPayloadSize(PACKET_BYTES)
                .initialMaxData(WINDOW_BYTES)
                .initialMaxStreamDataBidirectionalLocal(WINDOW_BYTES)
                .initialMaxStreamDataBidirectionalRemote(WINDOW_BYTES)
                .initialMaxStreamsBidirectional(1)
                .activeMigration(false)
                .grease(false);
    }

    private static ChannelHandler streamInitializer(Consumer<Channel> setUp) {
        return new ChannelInitializer<QuicStreamChannel>() {
            @Override
            protected void initChannel(QuicStreamChannel stream) {
                stream.closeFuture().addListener(closed -> stream.parent().close());
                setUp.accept(stream);
            }
        };
    }

    /** Keeps a connection's address admitted while it lasts, and counts those that fail. */
    @ChannelHandler.Sharable
    private final class ConnectionHandler extends ChannelInboundHandlerAdapter {
        @Override
        public void channelActive(ChannelHandlerContext context) {
            Runnable release =
                    admit((InetSocketAddress) requireNonNull(((QuicChannel) context.channel()).remoteSocketAddress()));
            context.channel().closeFuture().addListener(closed -> release.run());
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            metrics.onDropped(AgentMetrics.Input.QUIC);
            context.close();
        }
    }

    /** Netty's two codecs each keep all that reaches them, so the dialler's is fed from behind the other. */
    private final class Demultiplexer extends SimpleChannelInboundHandler<DatagramPacket> {
        private final ChannelHandlerContext acceptor;

        Demultiplexer(ChannelHandlerContext acceptor) {
            this.acceptor = acceptor;
        }

        @Override
        protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
            ByteBuf content = packet.content();
            int first = content.readableBytes() < MIN_PACKET_BYTES ? 0 : content.getUnsignedByte(content.readerIndex());
            if ((first & FIXED_BIT) == 0 || !admitted.containsKey(packet.sender())) {
                readOther(content.nioBuffer(), packet.sender());
                return;
            }
            // A short header does not say whose it is, and a codec ignores a connection id that it does not know.
            boolean isShort = (first & LONG_HEADER_BIT) == 0;
            boolean isForDialler = content.getByte(content.readerIndex() + ID_LENGTH_OFFSET) == DIALLER_ID_BYTES;
            if (isShort || isForDialler) {
                acceptor.fireChannelRead(packet.retainedDuplicate());
            }
            if (isShort || !isForDialler) {
                context.fireChannelRead(packet.retainedDuplicate());
            }
        }

        @Override
        public void channelReadComplete(ChannelHandlerContext context) {
            acceptor.fireChannelReadComplete();
            context.fireChannelReadComplete();
        }

        /** An ICMP error for one datagram is no reason to close the socket. */
        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            LoggerFactory.getLogger(UdpPort.class).debug("A datagram failed", cause);
        }

        private void readOther(ByteBuffer content, InetSocketAddress sender) {
            boolean isStun = Stun.isStun(content);
            boolean isExpected;
            try {
                isExpected = isStun
                        ? listener.onStun(Stun.read(content), sender)
                        : listener.onOtherDatagram(content, sender);
            } catch (FormatException malformed) {
                isExpected = false;
            }
            if (!isExpected) {
                metrics.onDropped(isStun ? AgentMetrics.Input.STUN : AgentMetrics.Input.QUIC);
            }
        }
    }
}
