package dev.headwater.swarm.http;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.PercentEncoding;
import org.jspecify.annotations.Nullable;

/** What a viewer shows for a private title, believed or not. It does not show in a log by accident. */
public record ViewerToken(String text) {
    public static final String PREFIX = "/t/";
    /** The name of the parameter that carries one to the tracker. */
    public static final String PARAMETER = "token";

    public static @Nullable ViewerToken inQuery(RequestTarget request) {
        return request.value(PARAMETER)
                .map(value -> new ViewerToken(value.text()))
                .orElse(null);
    }

    /** What stands before a route's own path: nothing, without a token. */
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
