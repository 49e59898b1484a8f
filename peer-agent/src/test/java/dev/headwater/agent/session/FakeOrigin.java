package dev.headwater.agent.session;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.headwater.agent.net.Sockets;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.FileResponse;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.Ticket;
import dev.headwater.swarm.origin.TicketGrant;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.tracker.AnnounceReply;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** An origin and tracker on loopback for one title, whose answers a test can hold back or change. */
final class FakeOrigin implements AutoCloseable {
    static final ViewerToken VALID_TOKEN = new ViewerToken("valid.token.1");

    /** Null once the title has been deleted. */
    volatile SampleTitle title = new SampleTitle(1);

    volatile Policy policy = Policy.DEFAULT;
    volatile boolean isPrivate;
    volatile boolean acceptsTokens = true;
    volatile boolean refusesPlainHttp;
    /** Briefings are answered when this completes. */
    volatile CompletableFuture<Void> briefingGate = CompletableFuture.completedFuture(null);

    private final List<String> requests = new CopyOnWriteArrayList<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpServer server;

    FakeOrigin() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", this::answer);
        server.setExecutor(threads);
        server.start();
    }

    URI url() {
        return Sockets.urlOf(server.getAddress());
    }

    /** How many requests have had that text in their target. */
    long count(String text) {
        return requests.stream().filter(target -> target.contains(text)).count();
    }

    void holdBriefings() {
        briefingGate = new CompletableFuture<>();
    }

    void releaseBriefings() {
        briefingGate.complete(null);
    }

    @Override
    public void close() {
        releaseBriefings();
        server.stop(0);
        threads.shutdown();
    }

    private void answer(HttpExchange exchange) throws IOException {
        String whole = exchange.getRequestURI().toString();
        String target = whole.replaceFirst("^/t/[^/]+", "");
        requests.add(target);
        if (target.startsWith(Briefing.PREFIX)) {
            briefingGate.join();
        }
        SampleTitle current = title;
        if (current == null) {
            send(exchange, 404, "");
        } else if (isPrivate && !(acceptsTokens && whole.contains(VALID_TOKEN.text()))) {
            send(exchange, 403, "");
        } else if (target.startsWith(Briefing.PREFIX)) {
            sendBriefing(exchange, current);
        } else if (target.startsWith(TicketGrant.PREFIX)) {
            long now = System.currentTimeMillis();
            Ticket ticket = new Ticket("key", now / 1000 + 3600, Bytes.adopt(new byte[64]), Bytes.utf8("holder"));
            send(exchange, 200, new TicketGrant(ticket, now, Map.of()).encode());
        } else if (target.startsWith("/announce")) {
            send(exchange, 200, new AnnounceReply(30, 0, 1, List.of(), List.of()).encode());
        } else if (target.startsWith(TitlePath.PREFIX)) {
            sendFile(exchange, current, target);
        } else {
            send(
                    exchange,
                    200,
                    current.piece(
                            PieceRequest.parse(RequestTarget.parse(target)).piece()));
        }
    }

    private void sendBriefing(HttpExchange exchange, SampleTitle current) throws IOException {
        Bytes briefing = new Briefing(
                        current.manifest, "/announce", policy, Tuning.DEFAULTS, Briefing.UNLIMITED, isPrivate)
                .encode();
        if (Hashes.etagOf(briefing).equals(exchange.getRequestHeaders().getFirst("If-None-Match"))) {
            send(exchange, 304, "");
        } else {
            send(exchange, 200, briefing);
        }
    }

    private void sendFile(HttpExchange exchange, SampleTitle current, String target) throws IOException {
        String path = TitlePath.parse(target).map(TitlePath::path).orElse("");
        int index = current.manifest.indexOf(path);
        if (index < 0 || refusesPlainHttp) {
            send(exchange, index < 0 ? 404 : 503, "");
            return;
        }
        FileResponse plan =
                FileResponse.to(false, exchange.getRequestHeaders()::getFirst, ServedFile.of(current.manifest, index));
        plan.headers().forEach(exchange.getResponseHeaders()::set);
        send(exchange, plan.status(), current.file(path).slice((int) plan.offset(), (int) plan.bodyLength()));
    }

    private static void send(HttpExchange exchange, int status, String body) throws IOException {
        send(exchange, status, Bytes.utf8(body));
    }

    private static void send(HttpExchange exchange, int status, Bytes body) throws IOException {
        try (exchange) {
            exchange.sendResponseHeaders(status, body.length() == 0 ? -1 : body.length());
            exchange.getResponseBody().write(body.toArray());
        }
    }
}
