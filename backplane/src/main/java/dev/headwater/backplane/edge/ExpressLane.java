package dev.headwater.backplane.edge;

import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import org.jspecify.annotations.Nullable;

/**
 * Offers one connection's requests to the {@link ExpressRoute}s, and leaves to Reactor those that no route takes. The
 * {@link RequestQueue} before it passes them one at a time.
 */
final class ExpressLane extends ChannelDuplexHandler {

    private final ExpressLanes lanes;

    private boolean isClosing;

    private boolean isTaken;
    private @Nullable ChannelFuture sending;

    ExpressLane(ExpressLanes lanes) {
        this.lanes = lanes;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (message instanceof HttpRequest request && !isClosing) {
            isTaken = isPlain(request) && take(context, request);
        }

        if (isClosing || (isTaken && message instanceof HttpObject)) {
            ReferenceCountUtil.release(message);
        } else {
            context.fireChannelRead(message);
        }
    }

    /** When the server stops, Reactor closes every connection on which it sees no request. */
    @Override
    public void close(ChannelHandlerContext context, ChannelPromise promise) {
        if (sending == null) {
            context.close(promise);
        } else {
            sending.addListener(sent -> context.close(promise));
        }
    }

    private static boolean isPlain(HttpRequest request) {
        HttpHeaders headers = request.headers();
        return request.method().equals(HttpMethod.GET)
                && request.protocolVersion().majorVersion() == 1
                && request.decoderResult().isSuccess()
                && !headers.contains(HttpHeaderNames.CONTENT_LENGTH)
                && !headers.contains(HttpHeaderNames.TRANSFER_ENCODING)
                && !headers.contains(HttpHeaderNames.UPGRADE);
    }

    private boolean take(ChannelHandlerContext context, HttpRequest request) {
        ExpressRoute.Answer answer = lanes.begin(request, context.channel());
        if (answer == null) {
            return false;
        }
        boolean staysOpen = HttpUtil.isKeepAlive(request);
        if (!staysOpen || !request.protocolVersion().isKeepAliveDefault()) {
            answer.response()
                    .headers()
                    .set(HttpHeaderNames.CONNECTION, staysOpen ? HttpHeaderValues.KEEP_ALIVE : HttpHeaderValues.CLOSE);
        }
        isClosing = !staysOpen;
        ConnectionWatch.onAnswered(context.channel());
        // Corked, a head shares a packet with its file, and a last response one with the FIN.
        boolean isCorked = answer.file() != null || !staysOpen;
        if (isCorked) {
            cork(context.channel(), true);
        }
        sending = send(context, answer);
        sending.addListener(sent -> {
            sending = null;
            lanes.end();
            if (staysOpen && sent.isSuccess()) {
                if (isCorked) {
                    cork(context.channel(), false);
                }
                context.read();
            } else {
                context.close();
            }
        });
        return true;
    }

    private static ChannelFuture send(ChannelHandlerContext context, ExpressRoute.Answer answer) {
        if (answer.file() == null) {
            return context.writeAndFlush(answer.response());
        }

        context.write(answer.response(), context.voidPromise());
        context.write(answer.file(), context.voidPromise());
        return context.writeAndFlush(LastHttpContent.EMPTY_LAST_CONTENT);
    }

    private static void cork(Channel channel, boolean isCorked) {
        if (channel instanceof EpollSocketChannel socket && socket.isActive()) {
            socket.config().setTcpCork(isCorked);
        }
    }
}
