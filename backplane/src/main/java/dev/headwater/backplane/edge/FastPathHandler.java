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
 * The fast path of one connection. It sits straight after Netty's codec and offers each simple GET to the
 * {@link ExpressRoute}s. A request that no route answers goes on to Reactor Netty. The {@code RequestQueue} in front of
 * this handler passes it one request at a time.
 */
final class FastPathHandler extends ChannelDuplexHandler {

    private final ExpressLanes fastPath;

    private boolean isClosing;

    private boolean isHandledHere;
    private @Nullable ChannelFuture sending;

    FastPathHandler(ExpressLanes fastPath) {
        this.fastPath = fastPath;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (message instanceof HttpRequest request && !isClosing) {
            isHandledHere = isSimpleGet(request) && tryRespond(context, request);
        }

        if (isClosing || (isHandledHere && message instanceof HttpObject)) {
            ReferenceCountUtil.release(message);
        } else {
            context.fireChannelRead(message);
        }
    }

    /**
     * Delays a close until the current response is sent. When the server stops, Reactor Netty closes every connection
     * on which it sees no request, and it does not see those of the fast path.
     */
    @Override
    public void close(ChannelHandlerContext context, ChannelPromise promise) {
        if (sending == null) {
            context.close(promise);
        } else {
            sending.addListener(sent -> context.close(promise));
        }
    }

    private static boolean isSimpleGet(HttpRequest request) {
        HttpHeaders headers = request.headers();
        return request.method().equals(HttpMethod.GET)
                && request.protocolVersion().majorVersion() == 1
                && request.decoderResult().isSuccess()
                && !headers.contains(HttpHeaderNames.CONTENT_LENGTH)
                && !headers.contains(HttpHeaderNames.TRANSFER_ENCODING)
                && !headers.contains(HttpHeaderNames.UPGRADE);
    }

    private boolean tryRespond(ChannelHandlerContext context, HttpRequest request) {
        ExpressRoute.Answer answer = fastPath.begin(request, context.channel());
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
        ConnectionWatch.onFastPathResponse(context.channel());
        // With TCP_CORK, the headers share a packet with the start of the file, and the last response shares one with
        // the FIN.
        boolean isCorked = answer.file() != null || !staysOpen;
        if (isCorked) {
            cork(context.channel(), true);
        }
        sending = send(context, answer);
        sending.addListener(sent -> {
            sending = null;
            fastPath.end();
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
