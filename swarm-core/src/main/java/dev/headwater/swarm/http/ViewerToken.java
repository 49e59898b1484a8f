package dev.headwater.swarm.http;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.PercentEncoding;
import org.jspecify.annotations.Nullable;

/**
 * A viewer's access token for a private title, not yet verified. Its {@code toString} hides the text, so that it cannot
 * reach a log by accident.
 */
public record ViewerToken(String text) {
    public static final String PREFIX = "/t/";
    /** The name of the parameter that carries one to the tracker. */
    public static final String PARAMETER = "token";

    public static @Nullable ViewerToken inQuery(RequestTarget request) {
        return request.value(PARAMETER)
                .map(value -> new ViewerToken(value.text()))
                .orElse(null);
    }

    /** The prefix that carries a token in a URL's path, or an empty string if there is no token. */
    public static String prefixOf(@Nullable ViewerToken token) {
        return token == null ? "" : PREFIX + token.encoded();
    }

    public static String addTo(String url, @Nullable ViewerToken token) {
        return token == null ? url : url + (url.contains("?") ? "&" : "?") + PARAMETER + "=" + token.encoded();
    }

    private String encoded() {
        return PercentEncoding.encode(Bytes.utf8(text));
    }

    @Override
    public String toString() {
        return "(hidden)";
    }
}
