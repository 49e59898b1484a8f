package dev.headwater.system.rig;

import static java.util.Objects.requireNonNull;

import dev.headwater.swarm.title.InfoHash;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A WebSocket client that speaks to a tracker as a browser tab would, with no browser. */
public final class SignallingClient implements WebSocket.Listener, AutoCloseable {
    private static final HttpClient CLIENT = HttpClient.newHttpClient();

    private final BlockingQueue<JsonNode> heard = new LinkedBlockingQueue<>();
    private final CompletableFuture<Integer> closedWith = new CompletableFuture<>();
    private final StringBuilder partial = new StringBuilder();
    private final Map<String, Object> heading;
    private final WebSocket socket;

    /** Connects to the tracker. The peer id is the letter, repeated twenty times. */
    public SignallingClient(URI tracker, InfoHash swarm, String letter) {
        heading = Map.of("action", "announce", "info_hash", swarm.bytes().codePoints(), "peer_id", letter.repeat(20));
        socket = CLIENT.newWebSocketBuilder()
                .buildAsync(URI.create("ws://" + tracker.getAuthority() + "/announce"), this)
                .join();
    }

    public JsonNode announce(String key) throws InterruptedException {
        send(Map.of("left", 1, "hw_v1", Map.of("want", 50, "key", key)));
        return next();
    }

    public void relay(String kind, String toLetter, String sdp) {
        send(Map.of("to_peer_id", toLetter.repeat(20), "offer_id", "1", kind, Map.of("type", kind, "sdp", sdp)));
    }

    public JsonNode next() throws InterruptedException {
        return requireNonNull(heard.poll(20, TimeUnit.SECONDS), "the tracker has said nothing");
    }

    public CompletableFuture<Integer> closedWith() {
        return closedWith;
    }

    private void send(Map<String, Object> fields) {
        Map<String, Object> message = new HashMap<>(heading);
        message.putAll(fields);
        socket.sendText(new JsonMapper().writeValueAsString(message), true).join();
    }

    @Override
    public CompletionStage<?> onText(WebSocket from, CharSequence part, boolean isLast) {
        partial.append(part);
        if (isLast) {
            heard.add(Http.json(partial.toString()));
            partial.setLength(0);
        }
        from.request(1);
        return null;
    }

    @Override
    public CompletionStage<?> onClose(WebSocket from, int status, String reason) {
        closedWith.complete(status);
        return null;
    }

    @Override
    public void close() {
        socket.abort();
    }
}
