package dev.headwater.system.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A proxy before an origin's API that answers some requests with an error page of its own, as a CDN does. */
public final class FailingProxy implements AutoCloseable {
    private final HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    private final List<Request> requests = new CopyOnWriteArrayList<>();
    private final URI origin;
    private final Fault fault;

    /**
     * The first requests of one method fail.
     *
     * @param reachesOrigin whether the origin gets such a request, so that only its answer is lost
     */
    public record Fault(String method, int times, int status, boolean reachesOrigin) {}

    public record Request(String method, String userAgent, int bodyBytes) {}

    public FailingProxy(URI origin, Fault fault) throws IOException {
        this.origin = origin;
        this.fault = fault;
        server.createContext("/", this::handle);
        server.start();
    }

    public URI url() {
        return Ports.urlOf(server.getAddress().getPort());
    }

    public List<Request> requests(String method) {
        return requests.stream()
                .filter(request -> request.method().equals(method))
                .toList();
    }

    private void handle(HttpExchange exchange) throws IOException {
        String method = exchange.getRequestMethod();
        byte[] body = exchange.getRequestBody().readAllBytes();
        requests.add(new Request(method, exchange.getRequestHeaders().getFirst("User-Agent"), body.length));
        if (method.equals(fault.method()) && requests(method).size() <= fault.times()) {
            if (fault.reachesOrigin()) {
                forward(exchange, body);
            }
            reply(exchange, fault.status(), "text/html", "<h1>An error of the proxy</h1>".getBytes(UTF_8));
        } else {
            HttpResponse<byte[]> answer = forward(exchange, body);
            String type = answer.headers().firstValue("Content-Type").orElse("text/plain");
            reply(exchange, answer.statusCode(), type, answer.body());
        }
    }

    private HttpResponse<byte[]> forward(HttpExchange exchange, byte[] body) {
        String authorization = exchange.getRequestHeaders().getFirst("Authorization");
        return Http.send(
                exchange.getRequestMethod(),
                origin.toString() + exchange.getRequestURI(),
                body,
                "Authorization",
                authorization);
    }

    private static void reply(HttpExchange exchange, int status, String type, byte[] body) throws IOException {
        exchange.getResponseHeaders().set("Content-Type", type);
        exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
        exchange.getResponseBody().write(body);
        exchange.close();
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
