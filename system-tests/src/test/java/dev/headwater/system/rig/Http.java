package dev.headwater.system.rig;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Makes blocking HTTP requests, and reads JSON and Prometheus metrics from the responses. */
public final class Http {
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final JsonMapper JSON = new JsonMapper();

    private Http() {}

    public static HttpResponse<byte[]> get(String url, String... headers) {
        return send("GET", url, new byte[0], headers);
    }

    public static HttpResponse<byte[]> send(String method, String url, byte[] body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url)).timeout(Duration.ofSeconds(60));
        request.method(
                method,
                body.length == 0 ? HttpRequest.BodyPublishers.noBody() : HttpRequest.BodyPublishers.ofByteArray(body));
        return CLIENT.sendAsync(
                        (headers.length == 0 ? request : request.headers(headers)).build(),
                        HttpResponse.BodyHandlers.ofByteArray())
                .orTimeout(90, TimeUnit.SECONDS)
                .join();
    }

    /** Sends the text unchanged from a chosen loopback address, and returns all that comes until the server closes. */
    public static String raw(URI service, String from, String request) throws IOException {
        try (Socket socket = new Socket(
                InetAddress.getByName(service.getHost()), service.getPort(), InetAddress.getByName(from), 0)) {
            socket.setSoTimeout(20_000);
            socket.getOutputStream().write(request.getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    /** Makes a GET request with the admin token. */
    public static HttpResponse<byte[]> getAsAdmin(String url) {
        return get(url, "Authorization", "Bearer " + Program.TOKEN);
    }

    public static String text(String url) {
        return new String(get(url).body(), UTF_8);
    }

    public static JsonNode json(String text) {
        return JSON.readTree(text);
    }

    public static JsonNode json(HttpResponse<byte[]> response) {
        return JSON.readTree(response.body());
    }

    /** Reads a metric of a running load test, at the address that the load test has printed. */
    public static double metric(Program fleet, String prefix) {
        return metric(URI.create(fleet.errors().replaceAll("(?s).*(http://\\S+)/metrics.*", "$1")), prefix);
    }

    /** Returns the sum of the series whose lines start with the prefix. It fails if there is no such series. */
    public static double metric(URI service, String prefix) {
        List<String> lines = text(service + "/metrics")
                .lines()
                .filter(line -> line.startsWith(prefix))
                .toList();
        assertThat(lines).as(prefix).isNotEmpty();
        return lines.stream()
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
                .sum();
    }
}
