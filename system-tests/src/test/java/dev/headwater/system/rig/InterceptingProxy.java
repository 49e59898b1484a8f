package dev.headwater.system.rig;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.title.Hashes;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpResponse;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.stream.Stream;

/** An HTTP proxy between agents and an origin. A test answers the paths that it chooses, and the rest are forwarded. */
public final class InterceptingProxy implements AutoCloseable {
    private final URI origin;
    private final HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Map<String, Function<RequestTarget, Reply>> rules = new ConcurrentHashMap<>();

    public record Reply(int status, Bytes body) {}

    public InterceptingProxy(URI origin) throws IOException {
        this.origin = origin;
        server.setExecutor(threads);
        server.createContext("/", this::handle);
        server.start();
    }

    public URI url() {
        return URI.create("http://127.0.0.1:" + server.getAddress().getPort());
    }

    public InterceptingProxy answer(String pathPrefix, Function<RequestTarget, Reply> rule) {
        rules.put(pathPrefix, rule);
        return this;
    }

    public InterceptingProxy fail(String pathPrefix) {
        return answer(pathPrefix, target -> new Reply(500, Bytes.utf8("broken")));
    }

    /** Accepts requests for these paths and never answers them, as a server that hangs would. */
    public InterceptingProxy hang(String pathPrefix) {
        return answer(pathPrefix, target -> null);
    }

    private void handle(HttpExchange exchange) throws IOException {
        String target = exchange.getRequestURI().toString();
        Optional<String> rule =
                rules.keySet().stream().filter(target::startsWith).findFirst();
        Reply reply = rule.isPresent()
                ? withETag(exchange, rules.get(rule.get()).apply(RequestTarget.parse(target)))
                : forward(exchange, target);
        if (reply != null) {
            exchange.sendResponseHeaders(
                    reply.status(),
                    reply.body().length() == 0 ? -1 : reply.body().length());
            exchange.getResponseBody().write(reply.body().toArray());
            exchange.close();
        }
    }

    /**
     * Answers 304 as the origin would. An agent takes any other answer to its check of a briefing for a change, and
     * starts its session again.
     */
    private static Reply withETag(HttpExchange exchange, Reply reply) {
        if (reply == null || reply.status() != 200) {
            return reply;
        }
        String etag = Hashes.etagOf(reply.body());
        exchange.getResponseHeaders().set("ETag", etag);
        return etag.equals(exchange.getRequestHeaders().getFirst("If-None-Match"))
                ? new Reply(304, Bytes.utf8(""))
                : reply;
    }

    private Reply forward(HttpExchange exchange, String target) {
        String[] headers = Stream.of("Range", "If-None-Match")
                .filter(exchange.getRequestHeaders()::containsKey)
                .flatMap(name -> Stream.of(name, exchange.getRequestHeaders().getFirst(name)))
                .toArray(String[]::new);
        HttpResponse<byte[]> response = Http.send(exchange.getRequestMethod(), origin + target, new byte[0], headers);
        response.headers().map().forEach(exchange.getResponseHeaders()::put);
        return new Reply(response.statusCode(), Bytes.adopt(response.body()));
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
