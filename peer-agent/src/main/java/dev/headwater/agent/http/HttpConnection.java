package dev.headwater.agent.http;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpStatusClass;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.timeout.IdleStateEvent;
import java.io.IOException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.nio.channels.ClosedChannelException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One HTTP/1.1 connection to a server. It carries one request at a time. */
final class HttpConnection extends SimpleChannelInboundHandler<HttpObject> {

    private final Channel channel;
    private final Consumer<HttpConnection> onIdle;
    private @Nullable Exchange current;

    HttpConnection(Channel channel, Consumer<HttpConnection> onIdle) {
        this.channel = channel;
        this.onIdle = onIdle;
    }

    /** The server closed the connection before it sent a response, as it may do with one that has been idle. */
    static final class ClosedBeforeResponse extends IOException {

        ClosedBeforeResponse() {
            super("the connection was closed with no response");
        }
    }

    /** Sends a request. The future completes when the response has ended. Cancelling it closes the connection. */
    CompletableFuture<Void> send(Request request, Receiver receiver) {
        Exchange exchange = new Exchange(receiver);
        current = exchange;
        exchange.done.whenComplete((ended, failure) -> {
            if (failure != null) {
                channel.close();
            }
        });
        URI url = request.url();
        String path = url.getRawPath().isEmpty() ? "/" : url.getRawPath();
        FullHttpRequest message = new DefaultFullHttpRequest(
                HttpVersion.HTTP_1_1,
                HttpMethod.valueOf(request.method()),
                url.getRawQuery() == null ? path : path + "?" + url.getRawQuery(),
                Unpooled.wrappedBuffer(request.body().buffer()));
        message.headers().set("Host", url.getHost() + (url.getPort() < 0 ? "" : ":" + url.getPort()));
        request.headers().forEach(message.headers()::set);
        if (request.body().length() > 0) {
            HttpUtil.setContentLength(message, request.body().length());
        }
        channel.writeAndFlush(message).addListener(ChannelFutureListener.FIRE_EXCEPTION_ON_FAILURE);
        return exchange.done;
    }

    Channel channel() {
        return channel;
    }

    boolean isOpen() {
        return channel.isActive();
    }

    void close() {
        channel.close();
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, HttpObject part) throws IOException {
        Exchange exchange = current;
        if (exchange == null || exchange.done.isDone()) {
            close();
            return;
        }
        if (part.decoderResult().isFailure()) {
            throw new IOException(
                    "the response is not valid HTTP", part.decoderResult().cause());
        }
        if (part instanceof HttpResponse head && head.status().codeClass() != HttpStatusClass.INFORMATIONAL) {
            exchange.hasResponseBegun = true;
            exchange.isKeepAlive = HttpUtil.isKeepAlive(head);
            exchange.receiver.onHead(new Head(head.status().code(), head.headers()));
        }
        if (part instanceof HttpContent content && content.content().isReadable()) {
            exchange.receiver.onContent(content.content().nioBuffer());
        }
        if (part instanceof LastHttpContent && exchange.hasResponseBegun && !exchange.done.isDone()) {
            current = null;
            if (exchange.isKeepAlive) {
                onIdle.accept(this);
            } else {
                close();
            }
            exchange.done.complete(null);
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof IdleStateEvent && current != null) {
            fail(new SocketTimeoutException());
        } else if (event instanceof IdleStateEvent idle && !idle.isFirst()) {
            close();
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        fail(
                current != null && current.hasResponseBegun
                        ? new IOException("the response was cut short")
                        : new ClosedBeforeResponse());
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        boolean wasReset = cause instanceof SocketException || cause instanceof ClosedChannelException;
        fail(wasReset && current != null && !current.hasResponseBegun ? new ClosedBeforeResponse() : cause);
    }

    private void fail(Throwable cause) {
        if (current != null) {
            current.done.completeExceptionally(cause);
        }
        close();
    }

    private static final class Exchange {

        final Receiver receiver;
        final CompletableFuture<Void> done = new CompletableFuture<>();
        boolean hasResponseBegun;
        boolean isKeepAlive;

        Exchange(Receiver receiver) {
            this.receiver = receiver;
        }
    }
}
