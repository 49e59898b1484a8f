package dev.headwater.cli.catalog;

import dev.headwater.agent.origin.Fetcher;
import dev.headwater.server.api.AdminToken;
import dev.headwater.swarm.http.Problem;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Makes HTTP requests to one server's API. Every failure is an {@link IOException} with a message for the user. */
record ApiConnection(URI server, @Nullable AdminToken token) {
    static final JsonMapper JSON = new JsonMapper();
    static final int RESPONSE_TIMEOUT_MILLIS = 15_000;

    private static final int CONNECT_TIMEOUT_MILLIS = 5_000;
    private static final int MAX_ANSWER_BYTES = 64 << 20;

    /** Cloudflare's Browser Integrity Check may refuse an HTTP library's default user agent. */
    private static final String USER_AGENT = "headwater-cli";

    /** What a proxy answers when it has waited too long for the server. The second is Cloudflare's. */
    private static final Set<Integer> PROXY_TIMEOUTS = Set.of(504, 524);

    /** What a proxy answers when it cannot reach the server, or loses it. From 520 on, they are Cloudflare's. */
    private static final Set<Integer> PROXY_FAILURES = Set.of(502, 520, 521, 522, 523);

    /** A response whose status is not 2xx. */
    static final class Refused extends IOException {
        private final int status;

        Refused(int status, String message) {
            super(message);
            this.status = status;
        }

        int status() {
            return status;
        }

        /** After a proxy's timeout, the server may have the whole request and still be processing it. */
        boolean isProxyTimeout() {
            return PROXY_TIMEOUTS.contains(status);
        }

        /** A proxy has answered in the server's place, so the same request may succeed later. */
        boolean isFromProxy() {
            return isProxyTimeout() || PROXY_FAILURES.contains(status);
        }
    }

    /** Returns the timeout for a request that may make the server read this many bytes from its disk first. */
    static int millisToRead(long bytes) {
        return (int) (4 * RESPONSE_TIMEOUT_MILLIS + bytes / 10_000);
    }

    HttpURLConnection open(String method, String target) throws IOException {
        HttpURLConnection request =
                (HttpURLConnection) URI.create(server + target).toURL().openConnection();
        request.setRequestMethod(method);
        request.setInstanceFollowRedirects(false);
        request.setConnectTimeout(CONNECT_TIMEOUT_MILLIS);
        request.setReadTimeout(RESPONSE_TIMEOUT_MILLIS);
        request.setRequestProperty("Accept", "*/*");
        request.setRequestProperty("User-Agent", USER_AGENT);
        if (token != null) {
            request.setRequestProperty("Authorization", "Bearer " + token.reveal());
        }
        return request;
    }

    byte[] call(String method, String target) throws IOException {
        return answer(open(method, target));
    }

    byte[] answer(HttpURLConnection request) throws IOException {
        int status;
        byte[] body;
        try {
            status = request.getResponseCode();
            try (InputStream stream = status < 400 ? request.getInputStream() : request.getErrorStream()) {
                body = stream == null ? new byte[0] : stream.readNBytes(MAX_ANSWER_BYTES);
            }
        } catch (IOException e) {
            throw unreachable(e);
        }
        if (status / 100 == 2) {
            return body;
        }
        boolean isProblem = String.valueOf(request.getContentType()).startsWith(Problem.CONTENT_TYPE);
        String detail = isProblem ? parse(body, JsonNode.class).path("detail").asString("") : "";
        throw new Refused(
                status,
                switch (status) {
                    case 401 ->
                        token == null
                                ? "the title is private, and needs --token"
                                : server + " refused the admin token; check HEADWATER_ADMIN_TOKEN";
                    case 413 -> "a proxy in front of " + server + " refused a request as too large; let it take 64 MiB";
                    default -> detail.isEmpty() ? describe(status) : detail;
                });
    }

    private String describe(int status) {
        if (PROXY_TIMEOUTS.contains(status)) {
            return "a proxy in front of " + server + " stopped waiting for its answer, with status " + status;
        }
        if (PROXY_FAILURES.contains(status)) {
            return "a proxy in front of " + server + " got no answer from it, with status " + status;
        }
        return server + " answered with status " + status + "; is it a Headwater server?";
    }

    IOException unreachable(IOException cause) {
        return new IOException(Fetcher.explain(server, cause), cause);
    }

    <T> T parse(byte[] body, Class<T> type) throws IOException {
        try {
            return JSON.readValue(body, type);
        } catch (JacksonException e) {
            throw new IOException(server + " did not answer as a Headwater server does", e);
        }
    }
}
