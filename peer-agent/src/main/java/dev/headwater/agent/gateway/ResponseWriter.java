package dev.headwater.agent.gateway;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.Problem;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Writes one HTTP response to a player. Each future completes once the socket has accepted the bytes, or has closed.
 */
final class ResponseWriter {
    private final Channel channel;
    private final Map<String, String> corsOverrides;
    private boolean started;

    ResponseWriter(Channel channel, Map<String, String> corsOverrides) {
        this.channel = channel;
        this.corsOverrides = corsOverrides;
    }

    String remoteHost() {
        return channel.remoteAddress() instanceof InetSocketAddress remote ? remote.getHostString() : "";
    }

    void start(int status, Map<String, String> headers) {
        HttpResponse response = new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(status));
        headers.forEach(response.headers()::set);
        if (headers.containsKey("Access-Control-Allow-Origin")) {
            corsOverrides.forEach(response.headers()::set);
        }
        channel.write(response);
        started = true;
    }

    void schedule(long millis, Runnable action) {
        channel.eventLoop().schedule(action, millis, TimeUnit.MILLISECONDS);
    }

    boolean isOpen() {
        return channel.isActive();
    }

    boolean hasStarted() {
        return started;
    }

    /** Writes part of the body. The future completes with false if the player has disconnected. */
    CompletableFuture<Boolean> send(Bytes content) {
        return flush(new DefaultHttpContent(
                channel.alloc().ioBuffer(content.length()).writeBytes(content.buffer())));
    }

    CompletableFuture<?> finish() {
        return flush(LastHttpContent.EMPTY_LAST_CONTENT);
    }

    CompletableFuture<?> sendFull(int status, Map<String, String> headers, Bytes body) {
        Map<String, String> all = new LinkedHashMap<>(headers);
        all.put("Content-Length", Integer.toString(body.length()));
        start(status, all);
        send(body);
        return finish();
    }

    CompletableFuture<?> sendProblem(Problem problem) {
        return sendFull(problem.status(), problem.headers(), problem.body());
    }

    /**
     * Closes the connection. Once the headers are sent, a body shorter than its Content-Length is the only way to
     * report a failure.
     */
    void abort() {
        channel.close();
    }

    /** Runs an action if the player hangs up before {@code done} completes. */
    void onHangUp(Runnable action, CompletableFuture<?> done) {
        ChannelFutureListener listener = closed -> action.run();
        channel.closeFuture().addListener(listener);
        done.thenRun(() -> channel.closeFuture().removeListener(listener));
    }

    private CompletableFuture<Boolean> flush(Object message) {
        CompletableFuture<Boolean> flushed = new CompletableFuture<>();
        // The future is completed from a separate task, so that sending a long file does not become one deep recursion.
        channel.writeAndFlush(message)
                .addListener(write -> channel.eventLoop().execute(() -> flushed.complete(write.isSuccess())));
        return flushed;
    }
}
