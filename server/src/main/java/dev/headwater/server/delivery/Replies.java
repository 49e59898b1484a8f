package dev.headwater.server.delivery;

import static java.util.Objects.requireNonNull;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.FileResponse;
import dev.headwater.swarm.http.Problem;
import dev.headwater.swarm.http.ServedFile;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/** Writes the shared kinds of answer to a Netty response. */
final class Replies {
    static final String BINARY = "application/octet-stream";

    private Replies() {}

    /** Sends a file's headers, and then whatever part of it they promise. */
    static Mono<Void> file(
            HttpServerRequest request,
            HttpServerResponse response,
            ServedFile file,
            Function<FileResponse, Mono<Void>> body) {
        FileResponse plan = plan(request, file);
        return file(response, plan, () -> body.apply(plan));
    }

    static Mono<Void> file(HttpServerResponse response, FileResponse plan, Supplier<Mono<Void>> body) {
        start(response, plan.status(), plan.headers());
        return plan.bodyLength() == 0 ? response.send() : body.get();
    }

    static FileResponse plan(HttpServerRequest request, ServedFile file) {
        return FileResponse.to(request.method().name().equals("HEAD"), request.requestHeaders()::get, file);
    }

    /** A file that is made in memory. A cache may keep it, but must ask each time whether it still holds. */
    static Mono<Void> bytes(
            HttpServerRequest request, HttpServerResponse response, Bytes content, String etag, String contentType) {
        return bytes(request, response, content, etag, contentType, false);
    }

    /** A private one is kept by no cache that viewers share. */
    static Mono<Void> bytes(
            HttpServerRequest request,
            HttpServerResponse response,
            Bytes content,
            String etag,
            String contentType,
            boolean isPrivate) {
        return file(
                request,
                response,
                new ServedFile(content.length(), etag, contentType, isPrivate ? "private, no-cache" : "no-cache"),
                plan -> send(response, content.slice((int) plan.offset(), (int) plan.bodyLength())));
    }

    static Mono<Void> problem(HttpServerResponse response, Problem problem) {
        start(response, problem.status(), problem.headers());
        return send(response, problem.body());
    }

    static Mono<Void> empty(HttpServerResponse response, int status, Map<String, String> headers) {
        start(response, status, headers);
        return response.send();
    }

    static Channel channelOf(HttpServerResponse response) {
        AtomicReference<Channel> channel = new AtomicReference<>();
        response.withConnection(connection -> channel.set(connection.channel()));
        return requireNonNull(channel.get());
    }

    private static void start(HttpServerResponse response, int status, Map<String, String> headers) {
        response.status(status);
        headers.forEach(response::header);
    }

    private static Mono<Void> send(HttpServerResponse response, Bytes body) {
        return response.sendObject(Unpooled.wrappedBuffer(body.buffer())).then();
    }
}
