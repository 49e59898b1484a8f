package dev.headwater.swarm.http;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.FileResponse.RequestHeaders;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The sites whose pages may load titles with credentials, as a player does that sets {@code withCredentials}. A browser
 * does not accept {@code Access-Control-Allow-Origin: *} for such a request, so the answer must name the site.
 *
 * @param origins each as a browser sends it, such as {@code https://www.example.com}
 */
public record AllowedOrigins(List<String> origins) {
    public static final AllowedOrigins NONE = new AllowedOrigins(List.of());

    public AllowedOrigins {
        origins = origins.stream().map(AllowedOrigins::normalized).toList();
    }

    /** The headers to set for this request, on a response that already has those of {@link Cors}. */
    public Map<String, String> changesFor(RequestHeaders request, @Nullable String vary) {
        Map<String, String> changes = new LinkedHashMap<>();
        String origin = request.get("Origin");
        if (!origins.isEmpty()) {
            // Other sites get this too, or a cache could serve their response to an allowed site.
            changes.put("Vary", vary == null ? "Origin" : vary + ", Origin");
        }
        if (origin != null && origins.contains(origin)) {
            changes.put("Access-Control-Allow-Origin", origin);
            changes.put("Access-Control-Allow-Credentials", "true");
            // With credentials, browsers do not treat the * in a preflight's answer as a wildcard.
            String wantedHeaders = request.get("Access-Control-Request-Headers");
            if (wantedHeaders != null) {
                changes.put("Access-Control-Allow-Headers", wantedHeaders);
            }
        }
        return changes;
    }

    private static String normalized(String written) {
        Matcher origin = Pattern.compile("(https?)://([a-z0-9._-]+|\\[[0-9a-f:.]+])(:\\d{1,5})?/?")
                .matcher(written.strip().toLowerCase(Locale.ROOT));
        if (!origin.matches()) {
            throw new FormatException("'" + written + "' is not a site's origin, such as https://www.example.com");
        }
        String defaultPort = origin.group(1).equals("https") ? ":443" : ":80";
        String port = origin.group(3) == null || origin.group(3).equals(defaultPort) ? "" : origin.group(3);
        return origin.group(1) + "://" + origin.group(2) + port;
    }
}
