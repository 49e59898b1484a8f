package dev.headwater.server.internal.http;

import static java.util.Objects.requireNonNull;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.FileResponse;
import dev.headwater.swarm.http.Problem;
import dev.headwater.swarm.http.ServedFile;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/** Writes the kinds of response that several routes share. */
public final class Responses {
    public static final String BINARY = "application/octet-stream";

    private Responses() {}

    /** Works out the status, the headers and the byte range from the request's Range and conditional headers. */
    public static FileResponse plan(HttpServerRequest request, ServedFile file) {
        return FileResponse.to(request.method().name().equals("HEAD"), request.requestHeaders()::get, file);
    }

    /** Sends a planned response. {@code body} is called only if the plan has bytes to send. */
    public static Mono<Void> file(HttpServerResponse response, FileResponse plan, Supplier<Mono<Void>> body) {
        setHead(response, plan.status(), plan.headers());
        return plan.bodyLength() == 0 ? response.send() : body.get();
    }

    /** Sends public content from memory. A cache may store it, but must revalidate it before each use. */
    public static Mono<Void> bytes(
            HttpServerRequest request, HttpServerResponse response, Bytes content, String etag, String contentType) {
        return bytes(request, response, content, etag, contentType, false);
    }

    /** Sends content from memory. If it is private, shared caches are told not to store it. */
    public static Mono<Void> bytes(
            HttpServerRequest request,
            HttpServerResponse response,
            Bytes content,
            String etag,
            String contentType,
            boolean isPrivate) {
        FileResponse plan = plan(
                request,
                new ServedFile(content.length(), etag, contentType, isPrivate ? "private, no-cache" : "no-cache"));
        return file(response, plan, () -> send(response, content.slice((int) plan.offset(), (int) plan.bodyLength())));
    }

    public static Mono<Void> problem(HttpServerResponse response, Problem problem) {
        setHead(response, problem.status(), problem.headers());
        return send(response, problem.body());
    }

    public static Mono<Void> empty(HttpServerResponse response, int status, Map<String, String> headers) {
        setHead(response, status, headers);
        return response.send();
    }

    public static Channel channelOf(HttpServerResponse response) {
        AtomicReference<Channel> channel = new AtomicReference<>();
        response.withConnection(connection -> channel.set(connection.channel()));
        return requireNonNull(channel.get());
    }

    private static void setHead(HttpServerResponse response, int status, Map<String, String> headers) {
        response.status(status);
        headers.forEach(response::header);
    }

    private static Mono<Void> send(HttpServerResponse response, Bytes body) {
        return response.sendObject(Unpooled.wrappedBuffer(body.buffer())).then();
    }
}
