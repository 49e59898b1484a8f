package dev.headwater.netty.internal;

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
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * HTTP/1.1 pipelining with back-pressure. It passes a connection's requests on one at a time, each once the previous
 * response has been written. A client can pipeline any number of requests, and one that sends without reading is held
 * back by TCP. A client may also half-close the connection after its requests, and the connection then ends after the
 * last response.
 *
 * <p>There are two handlers. This one sits after Netty's codec and holds decoded requests. {@link Input} sits before
 * the codec and holds bytes, so that the codec never decodes far ahead.
 */
public final class RequestQueue extends ChannelDuplexHandler {
    /**
     * How many bytes the codec gets at a time. Netty's codec closes a connection that has 128 unanswered requests, and
     * this many bytes cannot hold 128.
     */
    private static final int MAX_DECODE_BYTES = 1536;

    private final Channel channel;
    private final Supplier<@Nullable CompletionStage<?>> consumerCleanUp;
    private final Input input = new Input();

    /** The decoded parts of the requests that are waiting their turn. The first is always a request's head. */
    private final Queue<Object> waiting = new ArrayDeque<>(1);

    private boolean isResponding;

    /** How many bytes of the latest request's body are still to come, or {@code Long.MAX_VALUE} if it is chunked. */
    private long bodyBytesRemaining;

    private RequestQueue(Channel channel, Supplier<@Nullable CompletionStage<?>> consumerCleanUp) {
        this.consumerCleanUp = consumerCleanUp;
        this.channel = channel;
    }

    /**
     * Adds the queue to a connection's pipeline, and allows the connection to be half-closed.
     *
     * @param codecName the name of the pipeline's {@code HttpServerCodec}
     * @param consumerName the name of the first handler that must see only one request at a time
     */
    public static void addTo(Channel channel, String codecName, String consumerName) {
        addTo(channel, codecName, consumerName, () -> null);
    }

    /**
     * The same, for a consumer that may still be busy with a request after its response has been written.
     *
     * @param consumerCleanUp gives that unfinished work, or null if the consumer is ready for the next request
     */
    public static void addTo(
            Channel channel,
            String codecName,
            String consumerName,
            Supplier<@Nullable CompletionStage<?>> consumerCleanUp) {
        RequestQueue queue = new RequestQueue(channel, consumerCleanUp);
        channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        channel.pipeline()
                .addBefore(codecName, "request-input", queue.input)
                .addBefore(consumerName, "request-queue", queue);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        trackBody(message);
        if (!waiting.isEmpty() || mustWait(context, message)) {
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
            context.write(message, written.addListener(done -> onResponseWritten(context)));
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

    private void trackBody(Object message) {
        if (message instanceof LastHttpContent) {
            bodyBytesRemaining = 0;
        } else if (message instanceof HttpContent part) {
            bodyBytesRemaining -= part.content().readableBytes();
        } else if (message instanceof HttpRequest head && head.decoderResult().isSuccess()) {
            bodyBytesRemaining =
                    HttpUtil.isTransferEncodingChunked(head) ? Long.MAX_VALUE : HttpUtil.getContentLength(head, 0L);
        }
    }

    /** A request waits until the one before it is finished. The consumer's clean-up counts as part of the response. */
    private boolean mustWait(ChannelHandlerContext context, Object message) {
        if (!(message instanceof HttpRequest)) {
            return false;
        }
        CompletionStage<?> cleanUp = isResponding ? null : consumerCleanUp.get();
        if (cleanUp != null) {
            isResponding = true;
            cleanUp.whenCompleteAsync((done, failure) -> onResponseWritten(context), context.executor());
        }
        return isResponding;
    }

    private void pass(ChannelHandlerContext context, Object message) {
        isResponding |= message instanceof HttpRequest;
        context.fireChannelRead(message);
    }

    private void onResponseWritten(ChannelHandlerContext context) {
        isResponding = false;
        if (!waiting.isEmpty() || input.hasEnded) {
            // This runs as a separate task, so that the other handlers finish with the previous response first.
            context.executor().execute(() -> passNext(context));
        }
    }

    private void passNext(ChannelHandlerContext context) {
        input.resume();
        while (channel.isActive() && !waiting.isEmpty() && !mustWait(context, waiting.element())) {
            pass(context, waiting.remove());
        }
        input.decode();
        channel.pipeline().fireChannelReadComplete();
    }

    /**
     * Feeds bytes to the codec while no request is waiting, and stops reading from the socket while bytes are left
     * over.
     */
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

        /**
         * Swallows the events that signal a half-close, because the codec and Reactor Netty would treat them as the end
         * of the connection.
         */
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
                long maxBytes = Math.max(MAX_DECODE_BYTES, bodyBytesRemaining);
                ByteBuf next = undecoded.element();
                context.fireChannelRead(
                        next.readableBytes() <= maxBytes ? undecoded.remove() : next.readRetainedSlice((int) maxBytes));
            }
            if (!undecoded.isEmpty()) {
                isPaused = true;
                channel.config().setAutoRead(false);
            } else if (hasEnded && waiting.isEmpty() && (!isResponding || bodyBytesRemaining > 0)) {
                channel.close();
            }
        }
    }
}
