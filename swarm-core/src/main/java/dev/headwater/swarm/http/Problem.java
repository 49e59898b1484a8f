package dev.headwater.swarm.http;

import dev.headwater.swarm.format.Bytes;
import java.util.LinkedHashMap;
import java.util.Map;

/** An RFC 9457 problem document, for the routes that answer without a JSON library. */
public record Problem(int status, String title, String detail) {
    public static final String CONTENT_TYPE = "application/problem+json";

    public static Problem notFound(String detail) {
        return new Problem(404, "Not Found", detail);
    }

    public static Problem tokenNeeded() {
        return new Problem(401, "Unauthorized", "the title is private; put /t/{token} before its path");
    }

    public static Problem readOnly() {
        return new Problem(405, "Method Not Allowed", "this address takes " + Cors.METHODS);
    }

    public Map<String, String> headers() {
        Map<String, String> headers = new LinkedHashMap<>(Cors.RESPONSE);
        headers.put("Content-Type", CONTENT_TYPE);
        headers.put("Cache-Control", "no-store");
        if (status == 401) {
            headers.put("WWW-Authenticate", "Bearer");
        }
        if (status == 429) {
            headers.put("Retry-After", "1");
        }
        if (status == 405) {
            headers.put("Allow", Cors.METHODS);
        }
        return headers;
    }

    public Bytes body() {
        return Bytes.utf8(
                "{\"status\":" + status + ",\"title\":" + quoted(title) + ",\"detail\":" + quoted(detail) + "}");
    }

    private static String quoted(String text) {
        StringBuilder json = new StringBuilder("\"");
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < ' ' || c == '"' || c == '\\') {
                json.append("\\u00").append(Character.forDigit(c >> 4, 16)).append(Character.forDigit(c & 15, 16));
            } else {
                json.append(c);
            }
        }
        return json.append('"').toString();
    }
}
