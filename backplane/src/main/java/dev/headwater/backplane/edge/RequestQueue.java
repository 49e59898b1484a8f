package dev.headwater.backplane.edge;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpStatusClass;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayDeque;
import java.util.Queue;
import reactor.netty.NettyPipeline;

/**
 * Passes a connection's requests on one at a time, each when the response before it has left. So any number can be
 * pipelined, and a client that sends without reading is held back by TCP. It also lets a client close its own side once
 * it has asked: the connection then ends after the last response.
 *
 * <p>It sits after Netty's codec, and its {@link Input} before the codec.
 */
final class RequestQueue extends ChannelDuplexHandler {
    /** The codec closes a connection with 128 unanswered requests. These bytes cannot hold that many. */
    private static final int HEAD_BYTES_AT_ONCE = 1536;

    private final Channel channel;
    private final Input input = new Input();

    /** Decoded parts of the requests that wait, beginning with a head. */
    private final Queue<Object> waiting = new ArrayDeque<>(1);

    private boolean isAnswering;

    /** What the latest request's body still lacks: 0 once it is whole, and very much if its length is unknown. */
    private long bodyBytesDue;

    private RequestQueue(Channel channel) {
        this.channel = channel;
    }

    static void addTo(Channel channel) {
        RequestQueue queue = new RequestQueue(channel);
        channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        channel.pipeline()
                .addBefore(NettyPipeline.HttpCodec, "request-input", queue.input)
                .addBefore(NettyPipeline.HttpTrafficHandler, "request-queue", queue);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        followBody(message);
        if (!waiting.isEmpty() || (isAnswering && message instanceof HttpRequest)) {
            waiting.add(message);
        } else {
            pass(context, message);
        }
    }

    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
        HttpResponseStatus status = message instanceof HttpResponse response ? response.status() : null;
        boolean isInterim = status != null && status.codeClass() == HttpStatusClass.INFORMATIONAL;
        if (message instanceof LastHttpContent && !isInterim) {
            ChannelPromise written = promise.unvoid();
            context.write(message, written.addListener(done -> onAnswered(context)));
            return;
        }
        context.write(message, promise);
        if (HttpResponseStatus.SWITCHING_PROTOCOLS.equals(status)) {
            channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, false);
            context.pipeline().remove(this).remove(input);
        }
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext context) {
        waiting.forEach(ReferenceCountUtil::release);
        waiting.clear();
    }

    private void followBody(Object message) {
        if (message instanceof LastHttpContent) {
            bodyBytesDue = 0;
        } else if (message instanceof HttpContent part) {
            bodyBytesDue -= part.content().readableBytes();
        } else if (message instanceof HttpRequest head && head.decoderResult().isSuccess()) {
            bodyBytesDue =
                    HttpUtil.isTransferEncodingChunked(head) ? Long.MAX_VALUE : HttpUtil.getContentLength(head, 0L);
        }
    }

    private void pass(ChannelHandlerContext context, Object message) {
        isAnswering |= message instanceof HttpRequest;
        context.fireChannelRead(message);
    }

    private void onAnswered(ChannelHandlerContext context) {
        isAnswering = false;
        if (!waiting.isEmpty() || input.hasEnded) {
            // In a task of its own, so that the handlers have finished with the response before.
            context.executor().execute(() -> passNext(context));
        }
    }

    private void passNext(ChannelHandlerContext context) {
        input.resume();
        while (channel.isActive() && !waiting.isEmpty() && !(isAnswering && waiting.peek() instanceof HttpRequest)) {
            pass(context, waiting.remove());
        }
        input.decode();
        channel.pipeline().fireChannelReadComplete();
    }

    /** Hands bytes to the codec while no request waits, and stops reading from the socket while one does. */
    private final class Input extends ChannelDuplexHandler {
        private final Queue<ByteBuf> undecoded = new ArrayDeque<>(1);
        private boolean isPaused;
        private boolean hasEnded;

        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {
            undecoded.add((ByteBuf) message);
            decode(context);
        }

        @Override
        public void read(ChannelHandlerContext context) {
            if (isPaused) {
                channel.config().setAutoRead(false);
            } else {
                context.read();
            }
        }

        /** The codec and Reactor would each take these events for the end of the connection. */
        @Override
        public void userEventTriggered(ChannelHandlerContext context, Object event) {
            if (event instanceof ChannelInputShutdownEvent || event instanceof SslCloseCompletionEvent) {
                hasEnded = true;
                decode(context);
                if (event instanceof ChannelInputShutdownEvent && channel.isActive()) {
                    HalfClosedSockets.keepWritable(channel);
                }
            } else {
                context.fireUserEventTriggered(event);
            }
        }

        @Override
        public void handlerRemoved(ChannelHandlerContext context) {
            undecoded.forEach(ByteBuf::release);
            undecoded.clear();
        }

        void resume() {
            if (isPaused) {
                isPaused = false;
                channel.config().setAutoRead(true);
            }
        }

        void decode() {
            ChannelHandlerContext context = channel.pipeline().context(this);
            if (context != null) {
                decode(context);
            }
        }

        private void decode(ChannelHandlerContext context) {
            while (waiting.isEmpty() && !undecoded.isEmpty()) {
                long most = Math.max(HEAD_BYTES_AT_ONCE, bodyBytesDue);
                ByteBuf next = undecoded.element();
                context.fireChannelRead(
                        next.readableBytes() <= most ? undecoded.remove() : next.readRetainedSlice((int) most));
            }
            if (!undecoded.isEmpty()) {
                isPaused = true;
                channel.config().setAutoRead(false);
            } else if (hasEnded && waiting.isEmpty() && (!isAnswering || bodyBytesDue > 0)) {
                channel.close();
            }
        }
    }
}
